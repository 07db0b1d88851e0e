// SPDX-License-Identifier: GPL-2.0
/* Each rule that a drive enforces: broken a nanosecond short of its time, and kept on the dot. */
#include "lib/each_model.h"
#include "lib/sequence.h"

MODEL_FIXTURE(rules)
ALL_VARIANTS(rules);

#define PULSE_NS	(10 * US)

/**
 * struct limit - a wait that the drive needs
 * @models: those that need it
 * @rule: what is broken if it is cut short
 * @ns: its length
 * @before: the words up to its start
 * @after: those from its end
 * @kept: checks for when it was long enough
 * @broken: checks for when it was not
 */
struct limit {
	enum model_set models;
	const char *rule;
	long long ns;
	const char *before;
	const char *after;
	const char *kept;
	const char *broken;
};

static void try_limits(struct __test_metadata *_metadata, const struct manual *manual,
		       struct drive *drive, const struct limit *limit)
{
	for (; limit->models; limit++) {
		if (!(limit->models & manual->id))
			continue;
		EXPECT_TRUE(playf(manual, drive, "", "%s %lldns %s broke=none %s", limit->before,
				  limit->ns, limit->after, limit->kept));
		EXPECT_TRUE(playf(manual, drive, "", "%s %lldns %s broke=%s %s", limit->before,
				  limit->ns - 1, limit->after, limit->rule, limit->broken));
	}
}

#define STEPPED(kept, broken)	"position=" #kept, "position=" #broken

static const struct sequence step_sequences[] = {
	{ SHUGART, "Remex 3.6.9: stepper power", "X=0",
	  "+ds1 in:1 broke=stepper_power position=0" },
	{ ALL_MODELS, "TEAC 1-8-3 (4)(c), Remex table 3-1: no step while writing", "",
	  "up +write_gate in:1 broke=step_while_writing position=0 -write_gate in:1 position=1" },
	{ FD55F, "TEAC 1-8-3 (4)(c): unless the disk is protected", "",
	  "disk:protected up +write_gate broke=write_protect in:1 position=1" },
	{ EIGHT_INCH, "no extra wait to reverse", "",
	  "up in:1 pulse -direction 5990us pulse position=1" },
	{ }
};

MODEL_TEST(rules, for_stepping)
{
	const struct manual *manual = self->manual;
	const struct limit limits[] = {
		{ ALL_MODELS, "step_rate", manual->step_ns - PULSE_NS,
		  "up in:0 pulse", "pulse", STEPPED(2, 1) },
		{ MINI, "step_reversal", manual->reverse_ns - PULSE_NS,
		  "up in:1 pulse -direction", "pulse", STEPPED(1, 2) },
		{ ALL_MODELS, "step_width", manual->step_width_ns,
		  "up in:0 +step", "-step", STEPPED(1, 0) },
		{ ALL_MODELS, "direction_setup", US,
		  "up +step 20us +direction", "-step", STEPPED(1, 0) },
		{ }
	};

	try_limits(_metadata, manual, self->drive, limits);
	EXPECT_TRUE(play(manual, self->drive, step_sequences));
}

#define DATA	"read_data=1", "read_data=0"

MODEL_TEST(rules, for_reading)
{
	const struct manual *manual = self->manual;
	const struct limit limits[] = {
		{ MEMOREX, "not_ready", manual->ready_ns, "open up shut", "read", DATA },
		{ FD55F, "not_ready", manual->ready_ns, "+select+motor_on", "read", DATA },
		{ M4854 | FD235HF, "not_ready", manual->motor_ns,
		  "+select+motor_on", "read", DATA },
		{ REMEX, "head_load", manual->ready_ns + manual->head_load_ns,
		  "open up shut", "read", DATA },
		{ SOLENOID, "head_load", manual->head_load_ns,
		  "up -select 1s +select", "read", DATA },
		{ ALL_MODELS, "settle", manual->step_ns + manual->settle_ns,
		  "up in:0 pulse", "read", DATA },
		{ TWO_HEADS, "side_change", SIDE_CHANGE_NS, "up +side_select", "read", DATA },
		{ RFD400X | MINI, "write_hold", manual->hold_ns,
		  "up +write_gate 1ms read_data=0 -write_gate", "read", DATA },
		{ }
	};

	try_limits(_metadata, manual, self->drive, limits);
	EXPECT_TRUE(playf(manual, self->drive, "", "read broke=not_ready"));
}

static const struct sequence write_sequences[] = {
	{ ALL_MODELS, "a protected disk", "",
	  "disk:protected up +write_gate broke=write_protect writing=0" },
	{ ALL_MODELS, "WRITE GATE is for the selected drive", "",
	  "+write_gate writing=0 -write_gate up +write_gate writing=1" },
	{ REMEX, "Remex table 3-1: LOW CURRENT on tracks 44 to 76", "",
	  "up in:43 +write_gate -write_gate in:1 broke=none +write_gate broke=low_current\n"
	  "-write_gate 1ms +low_current +write_gate reduced_current=1" },
	{ MEMOREX_1978, "Memorex 3.3.16: the same, once LWC is cut", "LWC=0",
	  "up in:44 +write_gate broke=low_current -write_gate +low_current +write_gate" },
	{ MEMOREX, "Memorex 3.3.16: not as shipped", "", "up in:44 +write_gate writing=1" },
	{ MEMOREX_1978, "Memorex 3.3.14: erase lags the gate, by the times in drives.rst", "",
	  "up +write_gate erasing=1@200us 1ms -write_gate writing=0 erasing=0@600us" },
	{ MEMOREX_1978, "the same, for hard sectors", "SSE=0 HSE=1",
	  "up +write_gate erasing=1@100us 1ms -write_gate erasing=0@400us" },
	{ MEMOREX_1978, "the same: the manual asks for no wait after a write", "",
	  "up +write_gate 1ms -write_gate read -select erasing=1 broke=none" },
	{ M4854, "Mitsubishi 3.1.4 (9): track 00 between a change of speed and a write", "",
	  "up in:2 +normal_density 1s +write_gate broke=speed_change -write_gate out:2 in:2\n"
	  "+write_gate" },
	{ M4854, "the same: not with SB", "SS=0 SB=1", "up in:2 +normal_density +write_gate" },
	{ }
};

#define WROTE	"up in:0 +write_gate 1ms -write_gate"

MODEL_TEST(rules, for_writing)
{
	const struct manual *manual = self->manual;
	const struct limit limits[] = {
		{ SOLENOID, "head_load", manual->head_load_ns, "up -select 1s +select",
		  "+write_gate", "writing=1", "writing=1" },
		{ ALL_MODELS, "settle", manual->step_ns + manual->settle_ns, "up in:0 pulse",
		  "+write_gate", "writing=1", "writing=1" },
		{ RFD400X | MINI, "write_hold", manual->hold_ns, WROTE, "+side_select",
		  "erasing=0", "erasing=1" },
		{ RFD400X | MINI, "write_hold", manual->hold_ns, WROTE, "-select",
		  "selected=0", "selected=0" },
		{ MINI, "write_hold", manual->hold_ns, WROTE, "-motor_on", "motor=0", "motor=0" },
		{ MINI, "write_hold", manual->hold_ns - PULSE_NS, WROTE, "pulse", STEPPED(1, 1) },
		{ M4854, "write_hold", MS, "+normal_density " WROTE, "+side_select",
		  "erasing=0", "erasing=1" },
		{ }
	};

	try_limits(_metadata, manual, self->drive, limits);
	EXPECT_TRUE(play(manual, self->drive, write_sequences));
}

TEST_HARNESS_MAIN
