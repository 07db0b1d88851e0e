// SPDX-License-Identifier: GPL-2.0
/* Text from users and images stays text. What is well-formed UTF-8 follows RFC 3629. */
#include <stdio.h>
#include <stdlib.h>

#include "base/text.h"
#include "kselftest_harness.h"

#define EXPECT_ESCAPED(function, text, wanted) do {	\
	char *escaped = function(text);			\
							\
	EXPECT_STREQ(wanted, escaped);			\
	free(escaped);					\
} while (0)

TEST(terminal_keeps_printable_text)
{
	EXPECT_ESCAPED(fdemu_escape_terminal, "", "");
	EXPECT_ESCAPED(fdemu_escape_terminal, "sm\xc3\xa5 \xe2\x82\xac \xf0\x9f\x92\xbe.imd",
		       "sm\xc3\xa5 \xe2\x82\xac \xf0\x9f\x92\xbe.imd");
}

TEST(terminal_escapes_controls)
{
	EXPECT_ESCAPED(fdemu_escape_terminal, "\033[2J\n\t\177", "\\x1b[2J\\x0a\\x09\\x7f");
	/* CSI, as a byte and as a character; the line separator. */
	EXPECT_ESCAPED(fdemu_escape_terminal, "\x9b \xc2\x9b", "\\x9b \\xc2\\x9b");
	EXPECT_ESCAPED(fdemu_escape_terminal, "\xe2\x80\xa8", "\\xe2\\x80\\xa8");
}

TEST(malformed_utf8_is_escaped)
{
	/* Too long a form, a surrogate, past U+10FFFF, and cut short. */
	EXPECT_ESCAPED(fdemu_escape_utf8, "\xc0\xaf", "\\xc0\\xaf");
	EXPECT_ESCAPED(fdemu_escape_utf8, "\xed\xa0\x80", "\\xed\\xa0\\x80");
	EXPECT_ESCAPED(fdemu_escape_utf8, "\xf4\x90\x80\x80", "\\xf4\\x90\\x80\\x80");
	EXPECT_ESCAPED(fdemu_escape_utf8, "a\n\xe2\x82", "a\n\\xe2\\x82");
}

TEST(xml)
{
	EXPECT_ESCAPED(fdemu_escape_xml, "<a b=\"&'\">\001",
		       "&lt;a b=&quot;&amp;&apos;&quot;&gt;\\x01");
	EXPECT_ESCAPED(fdemu_escape_xml, "\"\"\"", "&quot;&quot;&quot;");
}

TEST(plain_words_are_not_quoted)
{
	EXPECT_ESCAPED(fdemu_quote_shell, "/tmp/disk-1.imd", "/tmp/disk-1.imd");
}

TEST(the_shell_reads_back_what_was_quoted)
{
	static const char *const words[] = {
		"", "two words", "it's", "$(false)", "`false`", "a\\b", "*", "~", "a;b", "#",
		"new\nline's \\x41", "\377abc", "\00123", "\t';echo ran;#", "-\t%s\"$(false)!",
		"ends in two\n\n", "\n",
	};
	static const char *const commands[] = {
		"dash -c \"printf '[%s]' $WORD\"", "bash -c \"printf '[%s]' $WORD\"",
	};

	for (size_t i = 0; i < 2 * ARRAY_SIZE(words); i++) {
		char *quoted = fdemu_quote_shell(words[i / 2]), wanted[64], got[64] = "";
		FILE *shell;

		setenv("WORD", quoted, 1);
		shell = popen(commands[i % 2], "r");
		ASSERT_NE(NULL, shell);
		EXPECT_GT(fread(got, 1, sizeof(got) - 1, shell), 0);
		EXPECT_EQ(0, pclose(shell));
		snprintf(wanted, sizeof(wanted), "[%s]", words[i / 2]);
		EXPECT_STREQ(wanted, got);
		EXPECT_EQ(NULL, strchr(quoted, '\n'));
		free(quoted);
	}
}

TEST_HARNESS_MAIN
