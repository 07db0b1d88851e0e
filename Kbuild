# SPDX-License-Identifier: GPL-2.0
# Out of a kernel tree: make -C KDIR M=$PWD modules

fdemu-dir := drivers/block/fdemu/
CONFIG_BLK_DEV_FDEMU := m

# First, in case the kernel's own headers have another version of <linux/fdemu.h>.
NOSTDINC_FLAGS += -I$(src)/include/uapi

include $(src)/$(fdemu-dir)Kbuild
