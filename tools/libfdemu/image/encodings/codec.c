// SPDX-License-Identifier: GPL-2.0
#include "codec.h"

#define MAX_SIZE_CODE	6

const struct fdemu_codec *fdemu_codec_of(enum fdemu_encoding encoding)
{
	static const struct fdemu_codec *const codecs[FDEMU_NR_ENCODINGS] = {
		[FDEMU_ENCODING_FM]	= &fdemu_codec_fm,
		[FDEMU_ENCODING_MFM]	= &fdemu_codec_mfm,
		[FDEMU_ENCODING_M2FM]	= &fdemu_codec_m2fm,
	};

	return codecs[encoding];
}

uint16_t fdemu_crc_ccitt(uint16_t crc, const uint8_t *bytes, size_t count)
{
	/* x^16 + x^12 + x^5 + 1 is sparse enough to divide by a byte at a time. */
	for (size_t i = 0; i < count; i++) {
		uint8_t quotient = crc >> 8 ^ bytes[i];

		quotient ^= quotient >> 4;
		crc = crc << 8 ^ quotient << 12 ^ quotient << 5 ^ quotient;
	}
	return crc;
}

uint16_t fdemu_field_crc(const struct fdemu_codec *codec, enum fdemu_mark mark,
			 const uint8_t *field, size_t count)
{
	uint16_t crc = fdemu_crc_ccitt(codec->crc_preset, &codec->marks[mark], 1);

	return fdemu_crc_ccitt(crc, field, count);
}

/* No track has room beyond code 6; such codes suit controllers that heed two bits. */
uint32_t fdemu_size_of_code(uint8_t code)
{
	return 128U << (code > MAX_SIZE_CODE ? code & 3 : code);
}
