// SPDX-License-Identifier: GPL-2.0
/* Recognise containers that fdemu cannot read, so that none is mistaken for a raw image. */
#include "container.h"
#include "model/port.h"

#define ANY_TOOL	"the program that made it may be able to save it as ImageDisk, HFE or raw"
#define FLOPTOOL(type) \
	"if it is a PC's disk, 'floptool flopconvert " type " pc IN OUT.img' converts it"
#define DSKTRANS(type)	"'dsktrans -itype " type " -otype imd IN OUT.imd' converts it"
#define NO_CONTROLLER	"its tracks are not in an encoding that fdemu's controller has"

/* Where a signature is short, the byte after it must be @next or less. */
static const struct foreign {
	const char *start;
	uint8_t next;
	const char *title;
	const char *advice;
} kinds[] = {
	{ "WANG", 0, "a Wang 2200 WVD", "only a Wang emulator does" },
	{ "86BF", 0xff, "an 86Box 86F", ANY_TOOL },
	{ "PSI ", 0, "a PCE PSI", ANY_TOOL },
	{ "PRI ", 0, "a PCE PRI", ANY_TOOL },
	{ "PFI ", 0, "a PCE PFI", ANY_TOOL },
	{ "PFDC", 0, "a PCE PFDC", ANY_TOOL },
	{ "MAMEFLOPPYIMAGE", 0xff, "a MAME MFI", FLOPTOOL("mfi") },
	{ "MESSFLOPPYIMAGE", 0xff, "a MAME MFI", FLOPTOOL("mfi") },
	{ "HXCMFM", 0xff, "an HxC MFM", FLOPTOOL("mfm") },
	{ "LBS\x01", 0xff, "a LibDsk LDBS", DSKTRANS("ldbs") },
	{ "QRST", 0, "a Compaq QRST", DSKTRANS("qrst") },
	{ "Formatted Disk Image file", 0xff, "an FDI 2.0", ANY_TOOL },
	{ "FDI", 1, "a ZX Spectrum FDI", ANY_TOOL },
	{ "T98FDDIMAGE", 0xff, "a T98 NFD", ANY_TOOL },
	{ "MFM_DISK", 0xff, "an Oric DSK", ANY_TOOL },
	{ "H17D", '9', "a Heath H17DISK", ANY_TOOL },
	{ "CAPS", 0, "an IPF", ANY_TOOL },
	{ "RSY", 0, "a Pasti STX", ANY_TOOL },
	{ "AT8X", 1, "an Atari ATX", ANY_TOOL },
	{ "WOZ1\xff", 0xff, "a WOZ", NO_CONTROLLER },
	{ "WOZ2\xff", 0xff, "a WOZ", NO_CONTROLLER },
	{ "A2R2\xff", 0xff, "an A2R", ANY_TOOL },
	{ "A2R3\xff", 0xff, "an A2R", ANY_TOOL },
};

int fdemu_refuse_foreign(const struct fdemu_bytes *file, struct fdemu_error *err)
{
	for (const struct foreign *kind = kinds; kind < kinds + ARRAY_SIZE(kinds); kind++)
		if (file->size > strlen(kind->start) && fdemu_starts_with(file, kind->start) &&
		    file->data[strlen(kind->start)] <= kind->next)
			return fdemu_fail(err, -EMEDIUMTYPE,
					  "this is %s image, which fdemu does not read; %s",
					  kind->title, kind->advice);
	return 0;
}
