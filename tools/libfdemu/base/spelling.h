/* SPDX-License-Identifier: GPL-2.0 */
/* Naming an option in a message, as the user of this program would type it. */
#ifndef LIBFDEMU_SPELLING_H
#define LIBFDEMU_SPELLING_H

/**
 * struct fdemu_spelling - how a program's options are typed
 * @first: what comes before the first option's name
 * @next: what comes before each later one's
 * @equals: what joins a name to its value
 * @bare: what follows a name that is mentioned without its value
 */
struct fdemu_spelling {
	const char *first, *next, *equals, *bare;
};

/*
 * "--format pc-360 --sides 1", unless the program sets another at its start. It belongs to the
 * process, as the locale does, since advice is also stored, and passed on from one call to another.
 */
extern struct fdemu_spelling fdemu_spelling;

struct fdemu_spelt {
	char text[1024];
};

/* The options @before, which may be "", and then the option @name with a value. */
__attribute__((__format__(printf, 3, 4)))
struct fdemu_spelt fdemu_spell_after(const char *before, const char *name, const char *value, ...);
struct fdemu_spelt fdemu_spell(const char *name);

/* Arguments for "%s". Each lasts only to the end of its expression. */
#define FDEMU_OPTION(name)		(fdemu_spell(name).text)
#define FDEMU_SETTING(name, ...)	(fdemu_spell_after("", name, __VA_ARGS__).text)

#endif /* LIBFDEMU_SPELLING_H */
