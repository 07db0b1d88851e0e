/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The controller works a track ahead, so events are emitted before they are
 * due. Each carries its time on the cable's model clock.
 */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM fdemu

#if !defined(FDEMU_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define FDEMU_TRACE_H

#include <linux/tracepoint.h>

TRACE_EVENT(fdemu_step,
	TP_PROTO(u32 drive, s64 model_ns, int position),
	TP_ARGS(drive, model_ns, position),
	TP_STRUCT__entry(
		__field(u32, drive)
		__field(int, position)
		__field(s64, model_ns)
	),
	TP_fast_assign(
		__entry->drive = drive;
		__entry->position = position;
		__entry->model_ns = model_ns;
	),
	TP_printk("drive=%u model_ns=%lld position=%d",
		  __entry->drive, __entry->model_ns, __entry->position)
);

TRACE_EVENT(fdemu_head,
	TP_PROTO(u32 drive, s64 model_ns, bool loaded),
	TP_ARGS(drive, model_ns, loaded),
	TP_STRUCT__entry(
		__field(u32, drive)
		__field(u8, loaded)
		__field(s64, model_ns)
	),
	TP_fast_assign(
		__entry->drive = drive;
		__entry->loaded = loaded;
		__entry->model_ns = model_ns;
	),
	TP_printk("drive=%u model_ns=%lld loaded=%u",
		  __entry->drive, __entry->model_ns, __entry->loaded)
);

DECLARE_EVENT_CLASS(fdemu_wait,
	TP_PROTO(u32 drive, s64 model_ns, s64 wait_ns),
	TP_ARGS(drive, model_ns, wait_ns),
	TP_STRUCT__entry(
		__field(u32, drive)
		__field(s64, model_ns)
		__field(s64, wait_ns)
	),
	TP_fast_assign(
		__entry->drive = drive;
		__entry->model_ns = model_ns;
		__entry->wait_ns = wait_ns;
	),
	TP_printk("drive=%u model_ns=%lld wait_ns=%lld",
		  __entry->drive, __entry->model_ns, __entry->wait_ns)
);

#define FDEMU_WAIT_EVENT(name)						\
	DEFINE_EVENT(fdemu_wait, name,					\
		     TP_PROTO(u32 drive, s64 model_ns, s64 wait_ns),	\
		     TP_ARGS(drive, model_ns, wait_ns))

FDEMU_WAIT_EVENT(fdemu_spinup);
FDEMU_WAIT_EVENT(fdemu_settle);
FDEMU_WAIT_EVENT(fdemu_head_load);
FDEMU_WAIT_EVENT(fdemu_rotation);

TRACE_EVENT(fdemu_sector,
	TP_PROTO(u32 drive, s64 model_ns, u8 cyl, u8 side, u8 number, bool write),
	TP_ARGS(drive, model_ns, cyl, side, number, write),
	TP_STRUCT__entry(
		__field(u32, drive)
		__field(u8, cyl)
		__field(u8, side)
		__field(u8, number)
		__field(u8, write)
		__field(s64, model_ns)
	),
	TP_fast_assign(
		__entry->drive = drive;
		__entry->cyl = cyl;
		__entry->side = side;
		__entry->number = number;
		__entry->write = write;
		__entry->model_ns = model_ns;
	),
	TP_printk("drive=%u model_ns=%lld cyl=%u side=%u number=%u write=%u",
		  __entry->drive, __entry->model_ns, __entry->cyl, __entry->side,
		  __entry->number, __entry->write)
);

DECLARE_EVENT_CLASS(fdemu_text,
	TP_PROTO(u32 drive, s64 model_ns, const char *text),
	TP_ARGS(drive, model_ns, text),
	TP_STRUCT__entry(
		__field(u32, drive)
		__field(s64, model_ns)
		__string(text, text)
	),
	TP_fast_assign(
		__entry->drive = drive;
		__entry->model_ns = model_ns;
		fdemu_assign_str(text, text);
	),
	TP_printk("drive=%u model_ns=%lld text=%s",
		  __entry->drive, __entry->model_ns, __get_str(text))
);

#define FDEMU_TEXT_EVENT(name)							\
	DEFINE_EVENT(fdemu_text, name,						\
		     TP_PROTO(u32 drive, s64 model_ns, const char *text),	\
		     TP_ARGS(drive, model_ns, text))

FDEMU_TEXT_EVENT(fdemu_error);
FDEMU_TEXT_EVENT(fdemu_violation);

#endif /* FDEMU_TRACE_H */

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH .
#undef TRACE_INCLUDE_FILE
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
