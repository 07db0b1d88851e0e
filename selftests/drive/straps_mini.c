// SPDX-License-Identifier: GPL-2.0
/* The straps of the 34-pin drives: TEAC FD-55F 1-11 and Mitsubishi 3.1.3. */
#include "lib/each_model.h"
#include "lib/sequence.h"

MODEL_FIXTURE(mini)
MINI_VARIANTS(mini);

SEQUENCE_TEST(mini, drive_select) = {
	{ MINI, "TEAC 1-11-2 (2), Mitsubishi 1.1: drive 0", "DS1=0 DS0=1",
	  "+ds1+ds2+ds3 selected,track00=0 -ds1-ds2-ds3+ds0 selected,track00=1 works" },
	{ MINI, "the same: drive 1", "DS0=0 DS1=1",
	  "+ds0+ds2+ds3 selected=0 -ds0-ds2-ds3+ds1 selected=1 works" },
	{ MINI, "the same: drive 2", "DS0=0 DS1=0 DS2=1",
	  "+ds0+ds1+ds3 selected=0 -ds0-ds1-ds3+ds2 selected=1 works" },
	{ MINI, "the same: drive 3", "DS0=0 DS1=0 DS3=1",
	  "+ds0+ds1+ds2 selected=0 -ds0-ds1-ds2+ds3 selected=1 works" },
	{ MINI, "the same: no address", "DS0=0 DS1=0",
	  "+ds0+ds1+ds2+ds3 selected=0 fails=selects" },
	{ FD55F, "TEAC 1-8-3 (1): with MX, lamp and head still follow DS0", "MX=1",
	  "+motor_on 1s selected,ready,track00=1 in:1 position=1 lamp,head_loaded=0\n"
	  "+ds0 lamp,head_loaded=1 works" },
	{ M4854, "Mitsubishi 1.2: with MX, only IN USE lights the lamp", "DS1=0 MX=1 IS=0 IL=0",
	  "selected,track00=1 +ds1 lamp=0 +in_use lamp=1 works" },
	{ M4854, "Mitsubishi 1.2: with MX, select cannot run the motor", "DS1=0 MX=1 MM=0 MS=1",
	  "+ds0+ds1+ds2+ds3 motor=0 fails=motor" },
	{ M4854, "Mitsubishi 1.3, summary: no effect on data", "TD=0 HH=1", "up works" },
	{ }
};

SEQUENCE_TEST(mini, head_load_and_stepping) = {
	{ FD55F, "TEAC 1-11-2 (3): HS", "",
	  "+motor_on 1s +in_use head_loaded=0 +ds0 head_loaded=1 read_data=1@35ms\n"
	  "-ds0 head_loaded=0" },
	{ FD55F, "the same: not before pre-ready, an index pulse ahead of READY", "",
	  "+ds0 1s head_loaded=0 +motor_on head_loaded=1@600ms ready=1@200ms read_data=1" },
	{ FD55F, "TEAC 1-11-2 (3): HM", "HS=0 HM=1",
	  "+motor_on head_loaded=1@600ms selected=0 -motor_on head_loaded=0 works" },
	{ FD55F, "TEAC, later board: HL", "HS=0 HL=1",
	  "up head_loaded=0 +in_use head_loaded,lamp=1 works" },
	{ FD55F, "TEAC, later board: HS needs SM open", "SM=1", "up head_loaded=0 fails=head" },
	{ FD55F, "the same: so does HM, but not HL", "SM=1 HS=0 HM=1 HL=1",
	  "up head_loaded=0 +in_use head_loaded=1 works" },
	{ FD55F, "TEAC, later board: RE is not used", "RE=1", "up head_loaded=1 works" },
	{ FIVE_INCH, "nothing loads the head", "HS=0", "up +in_use head_loaded=0 fails=head" },
	{ FD235HF, "the heads rest on the disk", "",
	  "head_loaded=1 +motor_on 1s +ds1 read_data=1 eject head_loaded=0" },
	{ M4854, "Mitsubishi 2.1 and (5): HS, held for three revolutions", "",
	  "+motor_on+in_use 1s head_loaded=0 +ds1 head_loaded=1 read_data=1@50ms\n"
	  "-ds1 head_loaded=0@500ms" },
	{ M4854, "Mitsubishi (5): at 300 rpm", "", "+normal_density up -ds1 head_loaded=0@600ms" },
	{ M4854, "Mitsubishi (5): UD", "UD=1", "up head_loaded=1 -ds1 head_loaded=0 works" },
	{ M4854, "Mitsubishi 2.2: HM", "HS=0 HM=1",
	  "+ds1 head_loaded=0 -ds1+motor_on head_loaded=1 works" },
	{ M4854, "Mitsubishi 2.3, 2.4: HC, and always with HOLD READY", "HS=0 HC=1",
	  "head_loaded=1 open head_loaded=0 shut head_loaded=1@600ms works" },
	{ M4854, "Mitsubishi 2.4: HL", "HS=0 HL=1",
	  "+in_use head_loaded=0 -in_use+ds1 head_loaded=0 +in_use head_loaded=1 works" },
	{ FD55F, "TEAC 1-11-2 (4): WT", "", "up in:3 position=3" },
	{ FD55F, "TEAC 1-11-2 (4): ST", "WT=0 ST=1", "disk:48tpi up in:3 position=6 works" },
	{ FD55F, "the same, half done", "WT=0", "up in:1 position=0 fails=WT" },
	{ }
};

SEQUENCE_TEST(mini, motor) = {
	{ FD235HF, "MOTOR ON alone", "",
	  "+ds1 motor=0 +motor_on read_data=1@480ms -motor_on motor=0" },
	{ FIVE_INCH, "TEAC 1-8-3 (2), Mitsubishi 3.1: MOTOR ON alone", "",
	  "motor=0 +in_use +select motor=0 -select-in_use+motor_on motor=1 -motor_on motor=0" },
	{ FD55F, "TEAC, later board: ML", "ML=1",
	  "motor=0 +ds0 lamp,motor=1 -ds0 motor=0 +in_use lamp,motor=1 -in_use+motor_on motor=1\n"
	  "works" },
	{ FD55F, "TEAC, later board: PM", "PM=1", "eject motor=0 disk:usual motor=1 works" },
	{ M4854, "Mitsubishi 3.2: select", "MM=0 MS=1",
	  "+motor_on motor=0 -motor_on+ds1 motor=1 -ds1 motor=0 works" },
	{ M4854, "Mitsubishi 3.3: either", "MM=0 MS=0",
	  "motor=0 +motor_on motor=1 -motor_on+ds1 motor=1 -ds1 motor=0 works" },
	{ M4854, "Mitsubishi 3.4: IN USE, latched by select", "MM=1 MS=1",
	  "+motor_on+ds1 motor=0 +in_use motor=0 -motor_on-ds1 +ds1 motor=1 -ds1 -in_use motor=1\n"
	  "+ds1 motor=0 works" },
	{ M4854, "Mitsubishi (7), 3.1.4 (9): SS changes the speed, in 400 ms", "",
	  "disk:48tpi up rpm=360 read_data=0 +normal_density read_data=1@400ms rpm=300 works" },
	{ M4854, "Mitsubishi (7), 3.1.4 (9): SB changes only the circuit, at once", "SS=0 SB=1",
	  "disk:48tpi up read_data=0 +normal_density read_data=1 rpm=360 works" },
	{ M4854, "the same, half done", "SS=0",
	  "disk:48tpi +normal_density up rpm=360 read_data=0 fails=SS" },
	{ }
};

SEQUENCE_TEST(mini, pin_34) = {
	{ FD55F, "TEAC 1-8-3 (12): READY", "",
	  "+ds0 ready=0 +motor_on ready=1@800ms -ds0 ready=0 +ds0 ready=1 -motor_on ready=0" },
	{ M4854, "Mitsubishi 4.1: standard READY", "DC=0 2S=0",
	  "+ds1 ready,disk_change=0 +motor_on ready=1@600ms -ds1 ready=0 +ds1 ready=1\n"
	  "-motor_on ready=0 works" },
	{ M4854, "Mitsubishi 4.2: hold READY", "DC=0 2S=1",
	  "+ds1 ready=1 motor,disk_change=0 open ready=0 shut ready=1@600ms\n"
	  "+motor_on read_data=1@500ms -motor_on ready=1 works" },
	{ M4854, "Mitsubishi 4.3: DISK CHANGE, reset by the end of select", "DC=1 2S=1",
	  "open +ds1 -ds1 shut up ready=0 disk_change=1 in:1 disk_change=1 -ds1 +ds1 disk_change=0\n"
	  "-ds1 +ds1 disk_change=0 open disk_change=1 shut works" },
	{ M4854, "Mitsubishi 4.4: DISK CHANGE, reset by a step", "DC=1 2S=0",
	  "up ready=0 disk_change=1 -ds1 disk_change=0 +ds1 disk_change=1 in:1 disk_change=0\n"
	  "open disk_change=1 in:1 shut disk_change=1 out:1 disk_change=0 works" },
	{ M4854, "Mitsubishi 4.5: READY without select", "RR=0 DC=0",
	  "+motor_on ready=1@600ms selected=0 works" },
	{ M4854, "Mitsubishi 4.5: DISK CHANGE without select", "RR=0", "disk_change=1" },
	{ FD235HF, "DISK CHANGE, while selected, until a step with a disk in", "",
	  "disk_change=0 up disk_change=1 in:1 disk_change=0 eject disk_change=1 out:1\n"
	  "disk_change=1 disk:usual disk_change=1 in:1 disk_change=0 works" },
	{ }
};

SEQUENCE_TEST(mini, lamp) = {
	{ FD235HF, "select", "", "+motor_on lamp=0 +ds1 lamp=1 door_lock=0 -ds1 lamp=0" },
	{ FD55F, "TEAC 1-11-1: select or IN USE", "",
	  "+ds1 lamp=0 +ds0 lamp=1 -ds0 lamp=0 +in_use lamp=1 door_lock=0" },
	{ FD55F, "TEAC, later board: pin 4 does nothing", "IU=0",
	  "+in_use lamp=0 +ds0 lamp=1 works" },
	{ FD55F, "TEAC, later board: UR, as drives.rst rules", "UR=1 ML=1",
	  "+ds0 lamp,motor=0 +motor_on lamp=1@800ms -ds0-motor_on+in_use lamp,motor=1 works" },
	{ M4854, "table 9 row 1: IN USE latched by select, when ready", "",
	  "+ds1 lamp=0 +in_use lamp=0 -ds1 +ds1 lamp=1 -ds1 -in_use lamp=1 open lamp=0\n"
	  "shut lamp=1@600ms +ds1 lamp=0" },
	{ M4854, "table 9 note 4: standard READY needs the motor", "DC=0",
	  "+in_use +ds1 ready,lamp=0 +motor_on lamp=1@600ms ready=1 -motor_on lamp=0" },
	{ M4854, "table 9 row 2: ready or not", "IR=0",
	  "open +in_use lamp=0 +ds1 lamp=1 -ds1 -in_use lamp=1 +ds1 lamp=0 shut works" },
	{ M4854, "table 9 row 3: select or the latch", "IS=0",
	  "+in_use lamp=0 -in_use +ds1 lamp=1 -ds1 lamp=0 +in_use +ds1 -ds1 -in_use lamp=1\n"
	  "open lamp=0 shut works" },
	{ M4854, "table 9 row 4: select or IN USE", "IS=0 IL=0",
	  "+ds1 lamp=1 -ds1+in_use lamp=1 +ds1 -ds1 -in_use lamp=0 works" },
	{ M4854, "table 9 row 5: IN USE", "IL=0",
	  "+ds1 lamp=0 -ds1+in_use lamp=1 -in_use lamp=0 works" },
	{ M4854, "table 9 row 6: select", "IU=0 IS=0",
	  "+in_use lamp=0 +ds1 lamp=1 -ds1 lamp=0 works" },
	{ M4854, "table 9 row 7: head load", "IH=1 HS=0 HM=1",
	  "+in_use +ds1 lamp=0 -in_use-ds1+motor_on lamp=1 works" },
	{ M4854, "table 9 row 8: never", "IU=0", "+in_use up lamp=0 works" },
	{ }
};

TEST_HARNESS_MAIN
