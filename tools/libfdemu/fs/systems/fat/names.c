// SPDX-License-Identifier: GPL-2.0
/* FAT's names: eight and three characters of code page 437, and VFAT's long ones in UTF-16. */
#include <errno.h>
#include <string.h>
#include <strings.h>
#include <unistr.h>

#include "fat.h"

/* A first byte of E5 is stored as 05, since E5 marks a free entry. */
#define STANDS_FOR_E5	0x05

/* Windows NT's flags for a short name that is shown in lower case. */
#define LOWER_BASE	0x08
#define LOWER_TYPE	0x10

#define X68000_TAIL_BYTES	10
#define M68000_BRANCH		0x60

#define LAST_PART	0x40
#define AT_CHECKSUM	13

static const uint8_t unit_at[FAT_PART_UNITS] = { 1, 3, 5, 7, 9, 14, 16, 18, 20, 22, 24, 28, 30 };

/* The upper half of code page 437, which Linux too assumes. */
static const uint16_t code_page[][32] = {
	u"ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒ",
	u"áíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐",
	u"└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀",
	u"αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0",
};

static uint16_t character_of(uint8_t byte)
{
	return byte < 0x80 ? byte : code_page[byte / 32 - 4][byte % 32];
}

static uint8_t checksum_of(const uint8_t *field)
{
	uint8_t sum = 0;

	for (unsigned int i = 0; i < FAT_NAME_BYTES; i++)
		sum = (sum << 7 | sum >> 1) + field[i];
	return sum;
}

/* The parts come last first. One out of turn spoils the name, and the short one is used. */
void fdemu_fat_long_part(struct fat_long_name *name, const uint8_t *raw)
{
	unsigned int part = raw[0] & ~LAST_PART;

	if (raw[0] & LAST_PART) {
		name->parts = part;
		name->awaited = part;
		name->checksum = raw[AT_CHECKSUM];
	}
	if (!part || part > FAT_MAX_PARTS || part != name->awaited ||
	    raw[AT_CHECKSUM] != name->checksum) {
		name->parts = 0;
		return;
	}
	name->awaited--;
	for (unsigned int i = 0; i < FAT_PART_UNITS; i++)
		name->units[name->awaited * FAT_PART_UNITS + i] = fdemu_le16(raw + unit_at[i]);
}

/* 0 if it is not sound UTF-16, or is too long for a name in Linux. */
static size_t long_text(const struct fat_long_name *name, char *text)
{
	const uint16_t *unit = name->units, *end = unit + name->parts * FAT_PART_UNITS;
	size_t length = 0;

	while (unit < end && *unit) {
		ucs4_t code;
		int units = u16_mbtoucr(&code, unit, end - unit);
		int bytes = units < 0 ? -1 : u8_uctomb((uint8_t *)text + length, code,
						       FDEMU_NODE_NAME_LEN - 1 - length);

		if (bytes < 0)
			return 0;
		unit += units;
		length += bytes;
	}
	return length;
}

size_t fdemu_fat_field_text(const uint8_t *field, size_t bytes, char *text, size_t length)
{
	while (bytes && (field[bytes - 1] == ' ' || !field[bytes - 1]))
		bytes--;
	for (size_t i = 0; i < bytes; i++)
		length += u8_uctomb((uint8_t *)text + length, character_of(field[i]), 3);
	return length;
}

/*
 * Sharp's X68000 keeps up to ten more characters of a name, then NULs, where DOS has spare
 * bytes. Its disks boot with a 68000's branch, and unlike an Atari's have 1024-byte sectors
 * or name their loader. Returns how many characters the entry has there.
 */
static size_t x68000_tail(const struct fat_volume *volume, const uint8_t *raw)
{
	const struct fat_layout *layout = volume->layout;
	const uint8_t *tail = raw + FAT_AT_CASE, *boot;
	size_t length = 0;

	if (layout->entry_bytes != FAT_ENTRY_BYTES || raw[FAT_BASE_BYTES - 1] == ' ')
		return 0;
	while (length < X68000_TAIL_BYTES && tail[length] >= ' ')
		length++;
	if (!length || (length < X68000_TAIL_BYTES && tail[length]))
		return 0;
	boot = fdemu_fat_peek(volume->store, &layout->map, 0, FAT_BOOT_BYTES);
	return boot && *boot == M68000_BRANCH &&
	       (layout->sector_bytes == 1024 || !memcmp(boot + 3, "X68", 3)) ? length : 0;
}

size_t fdemu_fat_name(const struct fat_volume *volume, const uint8_t *raw,
		      const struct fat_long_name *name, char text[FDEMU_NODE_NAME_LEN])
{
	const struct fat_layout *layout = volume->layout;
	unsigned int flags = layout->entry_bytes == FAT_ENTRY_BYTES ? raw[FAT_AT_CASE] : 0;
	uint8_t field[FAT_NAME_BYTES];
	size_t base, length;

	if (name->parts && !name->awaited && name->checksum == checksum_of(raw)) {
		length = long_text(name, text);
		if (length)
			return length;
	}

	/* Older systems may have anything in the byte that holds the flags. */
	if (flags & ~(LOWER_BASE | LOWER_TYPE))
		flags = 0;
	memcpy(field, raw, sizeof(field));
	if (field[0] == STANDS_FOR_E5)
		field[0] = FAT_ERASED;
	for (unsigned int i = 0; i < FAT_NAME_BYTES; i++)
		if (flags & (i < FAT_BASE_BYTES ? LOWER_BASE : LOWER_TYPE) &&
		    field[i] >= 'A' && field[i] <= 'Z')
			field[i] += 'a' - 'A';

	base = fdemu_fat_field_text(field, FAT_BASE_BYTES, text, 0);
	base = fdemu_fat_field_text(raw + FAT_AT_CASE, x68000_tail(volume, raw), text, base);
	text[base] = '.';
	length = fdemu_fat_field_text(field + FAT_BASE_BYTES, FAT_NAME_BYTES - FAT_BASE_BYTES, text,
				      base + 1);
	return length > base + 1 ? length : base;
}

/* Beyond ASCII, what vfat shows and takes for the same depends on how Linux was built. */
static bool is_portable(const struct fdemu_node *node)
{
	const char *name = node->name;

	for (unsigned int i = 0; i < node->name_bytes; i++)
		if (name[i] < ' ' || name[i] > '~' || name[i] == '/')
			return false;
	return node->name_bytes && name[node->name_bytes - 1] != '.';
}

bool fdemu_fat_names_suit_linux(const struct fdemu_reading *reading,
				const struct fat_volume *volume)
{
	static const struct fat_long_name none;

	for (unsigned int i = 0; i < reading->nr_nodes; i++) {
		const struct fdemu_node *node = reading->nodes[i];
		struct fat_entry entry = fat_entry_at(volume, node->cookie);
		char alias[FDEMU_NODE_NAME_LEN];

		if (!is_portable(node) || entry.odd_name || entry.attributes & FAT_LABEL ||
		    x68000_tail(volume, entry.raw))
			return false;
		/* vfat gives the first entry that has a name as its long or its short one. */
		alias[fdemu_fat_name(volume, entry.raw, &none, alias)] = 0;
		for (unsigned int j = i + 1;
		     j < reading->nr_nodes && reading->nodes[j]->parent == node->parent; j++)
			if (!strcasecmp(reading->nodes[j]->name, node->name) ||
			    !strcasecmp(reading->nodes[j]->name, alias))
				return false;
	}
	return true;
}

/* The byte for a character of a short name, or 0 if it can have none. */
static uint8_t short_byte(uint16_t unit)
{
	if (unit >= 'a' && unit <= 'z')
		return unit - 'a' + 'A';
	if (unit < 0x80)
		return strchr(" +,.;=[]", unit) ? 0 : unit;
	/* DOS could not open a name with a small accented letter, which it makes a capital. */
	if (unit >= 0xe0 && unit <= 0xff)
		return 0;
	for (unsigned int byte = 0x80; byte <= 0xff; byte++)
		if (character_of(byte) == unit && byte != FAT_ERASED)
			return byte;
	return 0;
}

/* Fill one part of a short name. Returns 0, or why the name cannot stand as it is. */
static int shorten(const uint16_t *units, unsigned int count, uint8_t *field, unsigned int room)
{
	unsigned int length = 0;
	int ret = count > room ? -ENAMETOOLONG : 0;

	for (unsigned int i = 0; i < count; i++) {
		uint8_t byte = short_byte(units[i]);

		if (!byte)
			ret = ret ?: -EINVAL;
		if (length < room && units[i] != ' ' && units[i] != '.')
			field[length++] = byte ?: '_';
	}
	return ret;
}

static bool is_device(const uint8_t *field)
{
	static const char *const devices[] = {
		"CON     ", "PRN     ", "AUX     ", "NUL     ", "COM1    ", "COM2    ", "COM3    ",
		"COM4    ", "LPT1    ", "LPT2    ", "LPT3    ",
	};

	for (size_t i = 0; i < sizeof(devices) / sizeof(*devices); i++)
		if (!memcmp(field, devices[i], FAT_BASE_BYTES))
			return true;
	return false;
}

static int take_units(const char *text, struct fat_new_name *name, struct fdemu_error *err)
{
	size_t length = strlen(text);

	if (length >= FDEMU_NODE_NAME_LEN)
		return fdemu_fail(err, -ENAMETOOLONG, "a name may have at most %u bytes",
				  FDEMU_NODE_NAME_LEN - 1);
	if (!length || text[length - 1] == '.' || text[length - 1] == ' ')
		return fdemu_fail(err, -EINVAL,
				  "a FAT name cannot be empty, or end with a dot or a space");
	while (*text) {
		ucs4_t code;
		int bytes = u8_strmbtouc(&code, (const uint8_t *)text);

		if (bytes < 0 || code < ' ' || (code < 0x80 && strchr("\"*/:<>?\\|\x7f", code)))
			return fdemu_fail(err, -EINVAL,
					  "a FAT name must be UTF-8, with no control characters and none of \"*/:<>?\\|");
		text += bytes;
		name->nr_units += u16_uctomb(name->units + name->nr_units, code, 2);
	}
	return 0;
}

int fdemu_fat_new_name(const char *text, bool long_names, struct fat_new_name *name,
		       struct fdemu_error *err)
{
	unsigned int count, dot;
	bool plain = true;
	int ret;

	*name = (struct fat_new_name){};
	ret = take_units(text, name, err);
	if (ret)
		return ret;
	count = name->nr_units;
	dot = count;
	for (unsigned int i = 0; i < count; i++) {
		if (i && name->units[i] == '.')
			dot = i;
		plain &= name->units[i] < 'a' || (name->units[i] > 'z' && name->units[i] < 0x80);
	}

	memset(name->field, ' ', FAT_NAME_BYTES);
	ret = shorten(name->units, dot, name->field, FAT_BASE_BYTES);
	if (dot < count)
		ret = shorten(name->units + dot + 1, count - dot - 1, name->field + FAT_BASE_BYTES,
			      FAT_NAME_BYTES - FAT_BASE_BYTES) ?: ret;
	name->lossy = ret;
	if (ret && !long_names)
		return fdemu_fail(err, ret,
				  "a name on this disk has up to 8 characters, then perhaps a dot and up to 3, with no spaces, small accented letters or any of +,;=[]");
	if (!ret && is_device(name->field))
		return fdemu_fail(err, -EINVAL, "DOS keeps that name for a device");
	if (!long_names || (!ret && plain))
		name->nr_units = 0;
	return 0;
}

void fdemu_fat_number_name(uint8_t *field, unsigned int n)
{
	char tail[16];
	unsigned int length = snprintf(tail, sizeof(tail), "~%u", n), at = 0;

	while (at + length < FAT_BASE_BYTES && field[at] != ' ')
		at++;
	memcpy(field + at, tail, length);
}

void fdemu_fat_make_part(const struct fat_new_name *name, unsigned int part, uint8_t *raw)
{
	memset(raw, 0, FAT_ENTRY_BYTES);
	raw[0] = part | (part * FAT_PART_UNITS >= name->nr_units ? LAST_PART : 0);
	raw[FAT_AT_ATTRIBUTES] = FAT_LONG_PART;
	raw[AT_CHECKSUM] = checksum_of(name->field);
	for (unsigned int i = 0; i < FAT_PART_UNITS; i++) {
		unsigned int n = (part - 1) * FAT_PART_UNITS + i;

		/* One NUL ends the name, and ones pad it. */
		fat_put_le16(raw + unit_at[i], n <= name->nr_units ? name->units[n] : 0xffff);
	}
}
