// SPDX-License-Identifier: GPL-2.0
/*
 * The layouts that have names. A disk in one of these can be written without
 * being told which, so a row is CPM_UNCHECKED unless a real disk or cpmtools
 * confirms it. Other machines' disks are read all the same.
 */
#include <ctype.h>
#include <errno.h>
#include <string.h>

#include "cpm.h"

#define BOTH	(CPM_IN_CPMTOOLS | CPM_COMMON)
#define AMSTRAD	(CPM_IN_CPMTOOLS | CPM_AMSTRAD)

#define ALTAIR_SKEW \
	"0.8.16.24.2.10.18.26.4.12.20.28.6.14.22.30.1.9.17.25.3.11.19.27.5.13.21.29.7.15.23.31"

const struct cpm_machine fdemu_cpm_machines[] = {
	/* 8-inch */
	{ "ibm-3740", "the standard 8-inch disk", BOTH,
	  "77x1x26x128:boot=2:skew=6:block=1024:dir=64" },
	{ "mds-sd", "the standard 8-inch disk without skew", CPM_IN_CPMTOOLS,
	  "77x1x26x128:boot=2:block=1024:dir=64" },
	{ "mds-dd", "Intel MDS, double density", BOTH,
	  "77x1x52x128:boot=2:block=2048:dir=128" },
	{ "altair", "Altair 8-inch", CPM_COMMON,
	  "77x1x32x137:boot=2:block=2048:dir=64:dirblocks=2:exm=0:skew=" ALTAIR_SKEW },
	{ "adc-ss", "ADC Super Six, one side", CPM_UNCHECKED,
	  "77x1x8x1024:boot=1:block=2048:dir=128" },
	{ "adc-ds", "ADC Super Six, two sides", 0,
	  "77x2x8x1024:boot=2:block=2048:dir=256" },
	{ "mms-8-ds", "Heath with MMS, 8-inch", CPM_UNCHECKED,
	  "77x2x16x512:out-back:boot=2:block=2048:dir=192" },
	{ "rc75x", "Regnecentralen RC750", CPM_IN_CPMTOOLS,
	  "77x2x8x1024:boot=4:block=2048:dir=512" },
	{ "micah", "Cromemco with Micah's CP/M", 0,
	  "77x1x16x512:boot=2:skew=11:block=2048:blocks=254:dir=128:exm=0" },
	{ "itc", "Cromemco with ITC's CP/M", CPM_UNCHECKED,
	  "77x2x16x512:boot=2:skew=4:block=2048:dir=256" },
	{ "pickles-trout", "TRS-80 Model II with Pickles & Trout's CP/M", CPM_UNCHECKED,
	  "77x1x16x512:boot=2:block=2048:dir=128" },

	/* 5.25-inch, 48 tpi */
	{ "altair-mini", "Altair minidisk", CPM_COMMON,
	  "35x1x16x137:boot=4:skew=2:block=1024:dir=32" },
	{ "h17", "Heath H17", 0,
	  "40x1x10x256:boot=3:skew=4:block=1024:dir=64" },
	{ "mms-5-ss", "Heath with MMS, one side", 0,
	  "40x1x9x512:boot=3:block=2048:dir=96" },
	{ "mms-5-ds", "Heath with MMS, two sides", 0,
	  "40x2x9x512:out-back:boot=3:block=2048:dir=96" },
	{ "osb1sssd", "Osborne 1, single density", CPM_IN_CPMTOOLS,
	  "40x1x10x256:boot=3:skew=2:block=2048:dir=64" },
	{ "osborne1", "Osborne 1, double density", CPM_IN_CPMTOOLS,
	  "40x1x5x1024:boot=3:block=1024:dir=64" },
	{ "kpii", "Kaypro II", BOTH,
	  "40x1x10x512:boot=1:block=1024:dir=64:dirblocks=4" },
	{ "kpiv", "Kaypro 4 and 10", BOTH,
	  "40x2x10x512:boot=1:block=2048:dir=64:dirblocks=2" },
	{ "epsqx10", "Epson QX-10", CPM_IN_CPMTOOLS,
	  "40x2x10x512:boot=4:block=2048:dir=128" },
	{ "microbee40", "Microbee", CPM_IN_CPMTOOLS,
	  "40x2x10x512:boot=2:skew=1.4.7.0.3.6.9.2.5.8:block=2048:dir=128" },
	{ "rc702", "Regnecentralen RC702", CPM_UNCHECKED,
	  "35x2x9x512:boot=4:skew=2:block=2048:blocks=135:dir=128" },
	{ "trsomsssd", "TRS-80 Model I with Omikron", CPM_IN_CPMTOOLS,
	  "35x1x18x128:boot=3:skew=4:block=1024:dir=64" },
	{ "trsg", "TRS-80 Model 4, Montezuma system disk", 0,
	  "40x1x18x256:boot=2:skew=2:block=2048:dir=128" },
	{ "trsh", "TRS-80 Model 4, Montezuma data disk", 0,
	  "40x1x10x512:boot=0:skew=2:block=2048:dir=128" },
	{ "einstein", "Tatung Einstein", 0,
	  "40x1x10x512:boot=2:block=2048:dir=64:wide" },
	{ "gemini-ddds", "Gemini and Nascom, DDDS", 0,
	  "35x2x10x512:boot=2:block=2048:dir=128" },
	{ "mdsad175", "North Star, double density", CPM_IN_CPMTOOLS,
	  "35x1x10x512:boot=2:skew=5:block=1024:dir=64" },
	{ "apple-do", "Apple II, in DOS order", CPM_IN_CPMTOOLS,
	  "35x1x16x256:boot=3:skew=0.6.12.3.9.15.14.5.11.2.8.7.13.4.10.1:block=1024:dir=64" },
	{ "apple-po", "Apple II, in ProDOS order", CPM_IN_CPMTOOLS,
	  "35x1x16x256:boot=3:skew=0.9.3.12.6.15.1.10.4.13.7.8.2.11.5.14:block=1024:dir=64" },
	{ "ibmpc-514ss", "IBM PC, CP/M-86", CPM_IN_CPMTOOLS,
	  "40x1x8x512:boot=1:block=1024:dir=64" },
	{ "cpcdata", "Amstrad CPC, data disk", AMSTRAD,
	  "40x1x9x512:boot=0:block=1024:dir=64" },
	{ "pcw", "Amstrad PCW and Spectrum +3", AMSTRAD,
	  "40x1x9x512:boot=1:block=1024:dir=64" },
	{ "cpcsys", "Amstrad CPC, system disk", AMSTRAD,
	  "40x1x9x512:boot=2:block=1024:dir=64" },

	/* 5.25-inch, 96 and 100 tpi */
	{ "sorcerer", "Exidy Sorcerer with Micropolis drives", CPM_COMMON,
	  "77x1x16x270:boot=2:skew=5:block=2048:dir=128:exm=0" },
	{ "gemini-qdds", "Gemini QDDS", 0,
	  "80x2x10x512:out-out:boot=2:block=4096:dir=128" },
	{ "genie3s-512", "Genie IIIs, sectors of 512 bytes", 0,
	  "80x2x10x512:boot=4:block=2048:dir=192" },
	{ "genie3s-1024", "Genie IIIs, sectors of 1024 bytes", 0,
	  "80x2x5x1024:boot=6:block=4096:dir=256" },
	{ "dreamdisk80", "Microbee with Dreamdisk", CPM_IN_CPMTOOLS,
	  "80x2x10x512:boot=2:skew=1.4.7.0.3.6.9.2.5.8:block=2048:dir=256" },
	{ "17153", "Robotron A5105, KC85 and 1715", CPM_IN_CPMTOOLS,
	  "80x2x5x1024:boot=4:block=2048:dir=128" },
	{ "z9001", "Robotron Z9001", CPM_IN_CPMTOOLS,
	  "80x2x5x1024:boot=0:block=2048:dir=192" },
	{ "pc-m", "PC/M", CPM_UNCHECKED,
	  "80x2x16x256:boot=4:block=2048:dir=128" },
	{ "acorn-z80", "Acorn Z80 second processor", CPM_UNCHECKED,
	  "80x2x10x256:out-back:boot=3:skew=0.1.4.5.8.9.2.3.6.7:block=2048:dir=128" },
	{ "dec_pro", "DEC Rainbow and Professional", CPM_IN_CPMTOOLS,
	  "80x1x10x512:boot=2:skew=2:block=2048:dir=128" },
	{ "cf2dd", "Amstrad PCW, two sides", AMSTRAD,
	  "80x2x9x512:boot=1:block=2048:dir=256" },
	{}
};

void fdemu_cpm_machine_layout(const struct cpm_machine *machine, struct cpm_layout *layout)
{
	struct fdemu_error none = {};

	fdemu_cpm_parse(machine->layout, layout, &none);
	layout->machine = machine;
	layout->amstrad = machine->flags & CPM_AMSTRAD;
	strcpy(layout->name, machine->name);
}

bool fdemu_cpm_named_layout(const char *name, struct cpm_layout *layout)
{
	for (const struct cpm_machine *machine = fdemu_cpm_machines; machine->name; machine++) {
		if (!strcasecmp(machine->name, name)) {
			fdemu_cpm_machine_layout(machine, layout);
			return true;
		}
	}
	return false;
}

void fdemu_cpm_find_name(struct cpm_layout *layout)
{
	char ours[FDEMU_FS_TEXT_LEN], theirs[FDEMU_FS_TEXT_LEN];
	struct cpm_layout other;

	fdemu_cpm_spell(layout, ours);
	for (const struct cpm_machine *machine = fdemu_cpm_machines; machine->name; machine++) {
		fdemu_cpm_machine_layout(machine, &other);
		fdemu_cpm_spell(&other, theirs);
		if (!layout->machine && !strcmp(ours, theirs)) {
			layout->machine = machine;
			strcpy(layout->name, machine->name);
		}
	}
}

static bool is_spelled_out(const char *name)
{
	return isdigit((unsigned char)*name) && name[strspn(name, "0123456789")] == 'x';
}

static int find(const char *name, struct cpm_layout *layout, struct fdemu_error *err)
{
	if (fdemu_cpm_named_layout(name, layout))
		return 0;
	if (is_spelled_out(name))
		return fdemu_cpm_parse(name, layout, err);
	return fdemu_cpm_read_diskdef(name, layout, err);
}

int fdemu_cpm_find(const char *name, struct cpm_layout *layout, struct fdemu_error *err)
{
	int ret = strlen(name) < sizeof(layout->name) ? find(name, layout, err) : -ENOENT;

	if (ret == -ENOENT)
		return fdemu_fail(err, -EINVAL,
				  "no CP/M layout is called '%.64s', here or in cpmtools' diskdefs; 'fdemuctl info' names a disk's layout",
				  name);
	if (ret)
		return fdemu_fail(err, ret, "CP/M layout '%.40s': %s", name, err->message);
	strcpy(layout->name, name);
	layout->known = true;
	layout->chosen = true;
	return 0;
}

bool fdemu_cpm_geometry(const char *name, struct fdemu_geometry *geometry,
			enum fdemu_side_order *order)
{
	struct fdemu_error quiet = {};
	struct cpm_layout layout;

	if (fdemu_cpm_find(name, &layout, &quiet))
		return false;
	*geometry = layout.map.geometry;
	*order = geometry->sides == 2 ? layout.map.order : FDEMU_SIDES_ALTERNATE;
	if (!layout.map.linear)
		return true;

	/* cpmtools counts tracks, and says nothing of sides. A long track is a whole cylinder. */
	geometry->cylinders += howmany(layout.map.offset,
				       geometry->sectors * geometry->sector_bytes);
	if (geometry->sectors * geometry->sector_bytes > CPM_MAX_TRACK_BYTES) {
		geometry->sectors = howmany(geometry->sectors, 2);
		geometry->sides = 2;
	} else if (geometry->cylinders > FDEMU_MAX_CYLINDERS || geometry->cylinders == 2 * 35 ||
		   geometry->cylinders == 2 * 40) {
		geometry->cylinders = howmany(geometry->cylinders, 2);
		geometry->sides = 2;
	}
	return geometry->cylinders <= FDEMU_MAX_CYLINDERS;
}
