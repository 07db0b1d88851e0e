// SPDX-License-Identifier: GPL-2.0
/*
 * The straps of the 8-inch drives, recipe by recipe: Memorex 550/552 Product
 * Specification 3.3, the 1977 Technical Manual's 3.2.3 and 3.3, and Remex 3.6.
 */
#include "lib/each_model.h"
#include "lib/sequence.h"

MODEL_FIXTURE(eight_inch)
MEMOREX_VARIANTS(eight_inch);
REMEX_VARIANTS(eight_inch);

SEQUENCE_TEST(eight_inch, drive_select) = {
	{ EIGHT_INCH, "Memorex 3.3.3, 1977 3.2.3, Remex 2.3.2: drive 1 as shipped", "",
	  "+ds2+ds3+ds4 selected,ready,track00=0 -ds2-ds3-ds4+ds1 selected,ready,track00=1 works" },
	{ EIGHT_INCH, "the same: drive 2", "DS1=0 DS2=1",
	  "+ds1+ds3+ds4 selected=0 -ds1-ds3-ds4+ds2 selected=1 works" },
	{ EIGHT_INCH, "the same: drive 3", "DS1=0 DS3=1",
	  "+ds1+ds2+ds4 selected=0 -ds1-ds2-ds4+ds3 selected=1 works" },
	{ EIGHT_INCH, "the same: drive 4", "DS1=0 DS4=1",
	  "+ds1+ds2+ds3 selected=0 -ds1-ds2-ds3+ds4 selected=1 works" },
	{ EIGHT_INCH, "the same: no address", "DS1=0",
	  "+ds1+ds2+ds3+ds4 selected=0 fails=selects" },
	{ MEMOREX_1978, "Memorex 3.3.3.4: DD carries the direct select", "DD=0",
	  "+ds1 selected=0 fails=selects" },
	{ MEMOREX_1978, "Memorex 3.3.3.4: no comparator", "DS1=0 DD=0 DDS=1",
	  "+ds1+ds2+ds3+ds4 selected=0 fails=selects" },
	{ MEMOREX_1978, "Memorex 3.3.3.4 step 6: DS2 only terminates its line",
	  "DS1=0 DD=0 DDS=1 2G=1 D1=1 D2=1 D4=1 DS2=1",
	  "+ds2 selected=0 +ds1 selected=0 -ds2 selected=1 works" },
	{ MEMOREX_1977, "1977 3.2.3: address 1", "DS1=0 T2=0 DDS=1 7C=1 DSM=1 D1=1 D2=1 D4=1",
	  "+ds1+ds2+ds3 selected=0 +ds4 selected=1 works" },
	{ MEMOREX_1977, "1977 3.2.3: no comparator", "DS1=0 T2=0 DDS=1 DSM=1",
	  "+ds1 selected=0 fails=selects" },
	{ MEMOREX_1977, "1977 3.2.3: the lines do not reach it", "DS1=0 T2=0 DDS=1 7C=1",
	  "+ds1 selected=0 fails=selects" },
	{ }
};

SEQUENCE_TEST(eight_inch, head_load_and_stepper_power) = {
	{ SHUGART, "Memorex 6.2.5, Remex 3.3.4: select loads the head and powers the stepper", "",
	  "+head_load head_loaded=0 -head_load+ds1 head_loaded,stepper_power=1 read_data=1@35ms\n"
	  "-ds1 head_loaded,stepper_power=0" },
	{ SHUGART, "Memorex 3.3.3.3, Remex 3.6.9: as shipped, no seek with the door open", "",
	  "open +ds1 head_loaded=0 in:1 broke=stepper_power position=0" },
	{ SHUGART, "Memorex 3.3.3.1, Remex 3.6.8: select without head or stepper", "X=0 C=1",
	  "+head_load head_loaded=0 -head_load+ds1 selected,ready=1 head_loaded,stepper_power=0\n"
	  "in:1 broke=stepper_power +head_load head_loaded,stepper_power=1 read_data=1@35ms\n"
	  "in:1 position=1 works" },
	{ SHUGART, "the same: HEAD LOAD is not heard without C", "X=0",
	  "+ds1+head_load head_loaded=0 fails=head" },
	{ MEMOREX_1978, "Memorex 3.3.3.2: head load without select", "A=0 DS=1 HL=0 C=1",
	  "+ds1 selected=1 head_loaded=0 -ds1+head_load head_loaded=1 selected,stepper_power=0 1s\n"
	  "+ds1 stepper_power=1 read_data=1@18ms -ds1 head_loaded=1 works" },
	{ REMEX, "Remex 3.6.10: head load without select, and before it", "A=0 DS=1 HL=0 C=1",
	  "+ds1 selected=0 -ds1+head_load head_loaded=1 selected,stepper_power=0 1s\n"
	  "+ds1 stepper_power=1 read_data=1@15ms -ds1 head_loaded=1 works" },
	{ MEMOREX_1978, "Memorex 3.3.3.3: seek with the head unloaded", "B=0 DS=1 HL=0 C=1",
	  "open +ds1 stepper_power=1 in:3 position=3 out:3 track00=1 shut 1s head_loaded=0\n"
	  "+head_load read_data=1@35ms works" },
	{ REMEX, "Remex 3.6.9: seek with the head unloaded", "X=0 DS=1 HL=0 C=1",
	  "open +ds1 stepper_power=1 in:3 position=3 out:3 track00=1 shut 1s head_loaded=0\n"
	  "+head_load read_data=1@35ms works" },
	{ REMEX, "Remex table 3-2: B is part of the path from select", "B=0",
	  "+ds1 head_loaded=0 fails=head" },
	{ SHUGART, "Remex table 3-2: stepper power comes through HL or DS", "HL=0",
	  "+ds1 head_loaded=1 stepper_power=0 in:1 broke=stepper_power fails=power" },
	{ REMEX, "Remex table 3-1: the head loads once the drive is ready", "",
	  "open +ds1 shut head_loaded=0 head_loaded=1@333333333ns ready=1" },
	{ MEMOREX_1977, "1977 3.3.1, 3.2.1: a line of its own, and not with the door open", "",
	  "+ds1 head_loaded=0 +head_load head_loaded=1 read_data=1@35ms open head_loaded=0" },
	{ MEMOREX_1977, "1977 3.3.1: head load from select", "3B=1",
	  "head_loaded=0 +ds1 head_loaded=1 read_data=1@35ms -ds1 head_loaded=0 works" },
	{ }
};

SEQUENCE_TEST(eight_inch, lamp_and_door_lock) = {
	{ EIGHT_INCH, "Memorex 6.2.4, 1977 3.3.4, Remex 3.6.11: IN USE is not heard", "",
	  "+in_use lamp,door_lock=0" },
	{ MEMOREX_1978, "Memorex 3.3.5: lit while selected and loaded", "A=0 DS=1 HL=0 C=1",
	  "+ds1 lamp=0 +head_load lamp=1 door_lock=0 -ds1 lamp=0" },
	{ MEMOREX_1978, "Memorex 3.3.5: lit while loaded", "A=0 DS=1 HL=0 C=1 Z=0 Y=1",
	  "+ds1 lamp=0 -ds1+head_load lamp=1 works" },
	{ SHUGART, "Memorex 3.3.5, Remex table 3-2: neither Z nor Y", "Z=0",
	  "+ds1 head_loaded=1 lamp,door_lock=0 open door_open=1" },
	{ MEMOREX_1978, "Memorex 3.3.4: select latches the lock", "D=1 DL=1",
	  "+in_use door_lock=0 +ds1 locked -ds1 -in_use locked +ds1 door_lock=0 works" },
	{ MEMOREX_1978, "Memorex 3.3.4.1, 3.3.13.1: IN USE locks every door", "D=1 DL=0",
	  "+in_use lamp=1 locked +ds1 -ds1 -in_use lamp,door_lock=0 works" },
	{ MEMOREX_1978, "Memorex 3.3.4.2, 3.3.13.2: a wire to each drive", "D=0 DL=0",
	  "+in_use door_lock=0 -in_use+radial_in_use lamp=1 locked -radial_in_use door_lock=0" },
	{ REMEX, "Remex 3.3.4: select lights the lamp and locks the door", "X=0 C=1",
	  "+ds1 head_loaded=0 lamp=1 locked -ds1 lamp,door_lock=0 open door_open=1" },
	{ REMEX, "Remex table 3-2: in use from head load", "X=0 C=1 Z=0 Y=1",
	  "+ds1 lamp,door_lock=0 +head_load lamp=1 locked works" },
	{ REMEX, "Remex 3.6.11: IN USE", "D=1 DL=0",
	  "+in_use lamp=1 locked +ds1 -ds1 -in_use lamp,door_lock=0 works" },
	{ REMEX, "Remex 3.6.13: the door lock latch", "D=1 DL=1",
	  "+in_use locked -in_use door_lock=0 +in_use +ds1 -ds1 -in_use locked\n"
	  "+ds1 -ds1 door_lock=0 works" },
	{ MEMOREX_1977, "1977 3.3.4: lit while shut, selected and loaded", "",
	  "+head_load lamp=0 -head_load+ds1 lamp=0 +head_load lamp=1 open lamp=0" },
	{ MEMOREX_1977, "1977 3.3.4 choice 1, 2.2.1: IN USE", "D=1",
	  "+in_use lamp=1 locked -in_use lamp,door_lock=0 works" },
	{ MEMOREX_1977, "1977 3.3.4 choice 2: lit while selected", "F=0 E=1",
	  "lamp=0 +ds1 head_loaded=0 lamp=1 works" },
	{ MEMOREX_1977, "the same, half done", "F=0", "up lamp=0" },
	{ }
};

SEQUENCE_TEST(eight_inch, ready_and_disk_change) = {
	{ EIGHT_INCH, "1977 3.3.3, Remex 3.6.2: READY without select", "RR=0",
	  "ready=1 radial_ready=0 open ready=0" },
	{ EIGHT_INCH, "the same, on a wire of its own", "RR=0 R=0",
	  "radial_ready=1 ready=0 +ds1 radial_ready=1 ready=0 works" },
	{ REMEX, "Remex 3.6.2: U to pin 4", "U4=1", "pin4=1 pin6,pin8,ready=0 open pin4=0" },
	{ REMEX, "Remex 3.6.2: U to pin 6", "U6=1", "pin6=1 pin4,pin8,ready=0 open pin6=0" },
	{ REMEX, "Remex 3.6.2: U to pin 8", "U8=1", "pin8=1 pin4,pin6,ready=0 open pin8=0" },
	{ SHUGART, "Remex 3.6.7: no DISK CHANGE as shipped", "",
	  "open shut 1s +ds1 disk_change=0" },
	{ SHUGART, "Memorex 6.2.2, Remex 3.6.7: seen on select, reset by its end", "DC=1",
	  "+ds1 -ds1 +ds1 disk_change=0 -ds1 open shut 1s disk_change=0 +ds1 disk_change=1\n"
	  "1s disk_change=1 -ds1 +ds1 disk_change=0 works" },
	{ SHUGART, "Remex table 3-1: not reset before the drive is ready", "DC=1",
	  "open shut +ds1 -ds1 1s +ds1 disk_change=1" },
	{ MEMOREX_1977, "1977 3.2.1: DISC CHANGE", "",
	  "+ds1 -ds1 +ds1 disk_change=0 -ds1 open shut +ds1 -ds1 1s disk_change=0\n"
	  "+ds1 disk_change=1 -ds1 +ds1 disk_change=0" },
	{ RFD400X, "Remex 3.6.7: BB to CC, a side that is not there does not reset it", "DC=1",
	  "disk:one_sided +ds1+side_select -ds1 +ds1 disk_change=1" },
	{ RFD400X, "Remex 3.6.7: AA to BB, the side does not matter", "DC=1 CC=0 AA=1",
	  "disk:one_sided +ds1+side_select disk_change=1 -ds1 +ds1 disk_change=0 works" },
	{ REMEX, "Remex 3.6.7: AA to BB", "DC=1 CC=0 AA=1", "+ds1 -ds1 +ds1 disk_change=0" },
	{ REMEX, "Remex 3.6.7: BB joined to neither", "DC=1 CC=0", "+ds1 -ds1 +ds1 disk_change=1" },
	{ REMEX, "Remex 3.6.7: no BB", "DC=1 BB=0", "+ds1 -ds1 +ds1 disk_change=1" },
	{ TWO_HEADS_8, "Memorex 6.2.1, Remex 3.6.4: not as shipped", "", "+ds1 two_sided=0" },
	{ TWO_HEADS_8, "Memorex 6.2.1, Remex 3.6.4: TWO-SIDED", "2S=1",
	  "disk:one_sided +ds1 two_sided=0 -ds1 disk:usual two_sided=0 +ds1 two_sided=1 works" },
	{ }
};

SEQUENCE_TEST(eight_inch, index_and_sector) = {
	{ EIGHT_INCH, "Memorex 3.3.7: one pulse, while selected", "", "index*0 +ds1 index*1" },
	{ SHUGART, "Remex 3.6.3, note: INDEX without select", "RI=0", "index*1 works" },
	{ SHUGART, "Remex 3.6.5: I is the way to pin 20", "I=0", "+ds1 index*0" },
	{ SHUGART, "Memorex 3.3.7.2, Remex 3.6.3: radial index", "RI=0 I=0 S=0",
	  "radial_index*1 +ds1 index*0 works" },
	{ MEMOREX_1978, "Memorex 3.3.7.2: radial sector", "RI=0 I=0 S=0 HSI=1 SSE=0 HSE=1",
	  "disk:hard radial_sector*32 radial_index*1 +ds1 sector*0 works" },
	{ RFDX001, "Remex 3.6.3, 3.6.6: radial sector", "RI=0 I=0 S=0",
	  "disk:hard radial_sector*32 radial_index*1 +ds1 sector*0 works" },
	{ MEMOREX_1978, "Memorex 3.3.7.1, 3.3.8: 32 sectors", "HSI=1 SSE=0 HSE=1",
	  "disk:hard sector*0 +ds1 sector*32 index*1 works" },
	{ MEMOREX_1978, "Memorex 3.3.8.1: 8 sectors", "HSI=1 SSE=0 HSE=1 32=0 8=1",
	  "disk:hard8 +ds1 sector*8 index*1 works" },
	{ MEMOREX_1978, "Memorex 3.3.8.2: 16 sectors", "HSI=1 SSE=0 HSE=1 32=0 16=1",
	  "disk:hard16 +ds1 sector*16 index*1 works" },
	{ MEMOREX_1978, "Memorex 3.3.7.1: without HSI every hole is an index", "HSI=1",
	  "disk:hard strap:HSI=0 +ds1 index*33 sector*0 fails=hard-sectored" },
	{ MEMOREX_1977, "1977 3.3.2: 32 sectors", "501=1 32=1",
	  "disk:hard sector*0 +ds1 sector*32 index*1 works" },
	{ MEMOREX_1977, "1977 3.3.2: 16 sectors", "501=1 16=1",
	  "disk:hard16 +ds1 sector*16 index*1 works" },
	{ MEMOREX_1977, "1977 3.3.2: 8 sectors", "501=1 8=1",
	  "disk:hard8 +ds1 sector*8 index*1 works" },
	{ MEMOREX_1977, "1977 3.3.2: without 501 every hole is an index", "501=1 32=1",
	  "disk:hard strap:501=0 +ds1 index*33 sector*0 fails=hard-sectored" },
	{ RFDX001, "Remex 3.4.2, 3.6.6: 32 sectors, with a 33-hole disk only", "",
	  "+ds1 sector*0 -ds1 disk:hard sector*0 +ds1 sector*32 index*1 works" },
	{ RFDX001, "Remex table 3-2: the sector option disabled", "",
	  "disk:hard strap:4001=0,4000=1 +ds1 index*33 sector*0 fails=hard-sectored" },
	{ }
};

SEQUENCE_TEST(eight_inch, reading_and_writing) = {
	{ EIGHT_INCH, "Memorex 6.2.15, 1977 2.5.3, Remex 3.6.14: a protected disk", "",
	  "disk:protected up write_protect=1 +write_gate writing,erasing=0 broke=write_protect" },
	{ SHUGART, "Memorex 3.3.12, Remex 3.6.14: write on it all the same", "WP=0 NP=1",
	  "disk:protected up write_protect=1 +write_gate writing=1 -write_gate works" },
	{ SHUGART, "the same, half done", "WP=0",
	  "up +write_gate writing=0 broke=write_protect fails=WP" },
	{ MEMOREX_1978 | RFDX001, "Memorex 3.3.11, Remex 3.6.16: true separation, of FM only", "",
	  "up separated_data,separated_clock=1 -ds1 disk:mfm up read_data=1 separated_data=0" },
	{ MEMOREX_1978, "Memorex 3.3.11: false separation", "TS=0 FS=1 HSI=1",
	  "up read_data=1 separated_data=0 -ds1 disk:hard up separated_data,separated_clock=1" },
	{ RFDX001, "Remex 3.6.16: false separation", "TS=0 FS=1",
	  "up read_data=1 separated_data=0 -ds1 disk:hard up separated_data=1 works" },
	{ MEMOREX_1977, "1977 3.2.1: separation of FM that is not IBM's", "501=1 32=1",
	  "up read_data=1 separated_data=0 -ds1 disk:hard up separated_data,separated_clock=1" },
	{ MEMOREX_1978, "Memorex 3.3.14: soft sectors need SSE", "SSE=0 HSE=1", "up fails=SSE" },
	{ MEMOREX_1978, "Memorex 3.3.14: hard sectors need HSE", "HSI=1", "disk:hard fails=HSE" },
	{ MEMOREX_1978, "Memorex 3.3.15: the drive times the erase head", "",
	  "up +erase_gate erasing=0 -erase_gate+write_gate erasing=1@200us -write_gate" },
	{ MEMOREX_1978, "Memorex 3.3.15: ERASE GATE", "EG=0 LG=1",
	  "up +write_gate erasing=0 +erase_gate erasing=1 -write_gate erasing=1\n"
	  "-erase_gate erasing=0 works" },
	{ MEMOREX_1978, "the same, half done", "EG=0", "up +write_gate erasing=0 fails=erase" },
	{ MEMOREX_1978, "Memorex 3.3.16: low current on the 33 inner tracks", "",
	  "up +low_current in:43 reduced_current=0 -low_current in:1 reduced_current=1" },
	{ MEMOREX_1978, "Memorex 3.3.16: low current from the controller", "LWC=0",
	  "up +low_current reduced_current=1 -low_current in:44 reduced_current=0 works" },
	{ MEMOREX_1977, "1977 2.2.2: low current from track 43", "",
	  "up in:42 reduced_current=0 in:1 reduced_current=1" },
	{ MEMOREX_1978, "Memorex 3.3.1, 3.3.2: no effect on data", "-15=0 -5=1 2F=0", "up works" },
	{ MEMOREX_1977, "1977 3.3.5: no effect on data", "J5=0", "up works" },
	{ REMEX, "Remex 3.6.15, 2.3.1: no effect on data", "-15V=0 -5V=1 7A=0", "up works" },
	{ }
};

MODEL_FIXTURE(two_heads)
MODEL_VARIANT(two_heads, memorex_552, MEMOREX_552);
MODEL_VARIANT(two_heads, remex_rfd4000, RFD4000);
MODEL_VARIANT(two_heads, remex_rfd4001, RFD4001);

SEQUENCE_TEST(two_heads, side_select) = {
	{ TWO_HEADS_8, "Memorex 3.3.6, Remex 3.3.6: SIDE SELECT", "",
	  "+ds1+direction side1=0 +side_select side1=1" },
	{ TWO_HEADS_8, "Memorex 6.2.7, Remex table 3-1: a one-sided disk", "",
	  "disk:one_sided +ds1 ready=1 +side_select ready=0 -side_select ready=1" },
	{ TWO_HEADS_8, "Memorex 3.3.6.1, Remex 3.6.12: DIRECTION", "S2=0 S1=1",
	  "+ds1+side_select side1=0 in:2 side1=1 out:1 side1=0 position=1 works" },
	{ TWO_HEADS_8, "the same, half done", "S2=0", "+ds1+side_select side1=0 fails=side" },
	{ MEMOREX_552, "Memorex 3.3.6.2: the example's first drive", "S2=0 S3=1 B2=1",
	  "+ds2 selected=0 +ds1 selected,side1=1 -ds2+side_select side1=0 works" },
	{ MEMOREX_552, "Memorex 3.3.6.2: its second", "S2=0 S3=1 DS1=0 DS3=1 B4=1",
	  "+ds3+ds2 selected=1 side1=0 +ds4 side1=1 works" },
	{ MEMOREX_552, "Memorex 3.3.6.2: B1", "S2=0 S3=1 DS1=0 DS2=1 B1=1",
	  "+ds2 side1=0 +ds1 side1=1 works" },
	{ MEMOREX_552, "Memorex 3.3.6.2: B3", "S2=0 S3=1 B3=1", "+ds1 side1=0 +ds3 side1=1 works" },
	{ RFD400X, "Remex 3.6.1: the example", "S2=0 S3=1 DS1=0 DS2=1 3B=1",
	  "+ds2+side_select selected=1 side1=0 -ds2+ds3 selected,side1=1 works" },
	{ RFD400X, "Remex 3.6.1: 1B", "S2=0 S3=1 DS1=0 DS4=1 1B=1", "+ds1 selected,side1=1 works" },
	{ RFD400X, "Remex 3.6.1: 2B", "S2=0 S3=1 2B=1", "+ds2 selected,side1=1 works" },
	{ RFD400X, "Remex 3.6.1: 4B", "S2=0 S3=1 4B=1", "+ds4 selected,side1=1 works" },
	{ }
};

MODEL_FIXTURE(encoded)
MEMOREX_VARIANTS(encoded);

/* Memorex 3.3.3.4; 1977 manual, 3.2.3 */
MODEL_TEST(encoded, each_address_answers_to_one_pattern_of_lines)
{
	const uint64_t all = 0xf * LINE(DRIVE_SELECT_1);
	struct drive *drive = self->drive;
	uint64_t select, lines;

	MUST(drive, add_instant(self->manual, drive));
	MUST(drive, lines_claim(&self->lines, drive));
	for (int address = 1; address <= 8; address++) {
		MUST(drive, encode_address(self->manual, drive, address, &select));
		for (lines = 0; lines <= all; lines += LINE(DRIVE_SELECT_1)) {
			ASSERT_EQ(0, lines_set(&self->lines, lines, all & ~lines));
			EXPECT_EQ(lines == select, !!(self->lines.state & LINE(SELECTED)))
				TH_LOG("address %d, lines %#x", address, (unsigned int)lines);
		}
	}
}

TEST_HARNESS_MAIN
