// SPDX-License-Identifier: GPL-2.0
/* Block requests: from blk-mq to the controller, and back. */
#include <linux/highmem.h>

#include "fdemu.h"

/* Enough to keep the disk streaming; more would only lengthen the wait for a turn. */
#define QUEUE_DEPTH	32

/**
 * struct fdemu_request - the driver's part of a request
 * @io: the job for its bytes, or for those after a bio that failed
 * @bio: the bio that holds the job's next byte
 * @iter: the place in it
 * @padding: bytes of the last block that lie beyond the disk's end
 * @waiter: for a flush, or for FUA once the data has moved
 * @failed: some bio has an error in its bi_status
 *
 * Beyond 200 bytes, blk-mq takes twice the memory for a queue's requests.
 */
struct fdemu_request {
	struct fdemu_io io;
	union {
		struct {
			struct bio *bio;
			struct bvec_iter iter;
			u32 padding;
		};
		struct fdemu_waiter waiter;
	};
	bool failed;
};

static void start_at(struct fdemu_request *req, struct bio *bio)
{
	req->bio = bio;
	req->iter = bio->bi_iter;
}

/* The next piece of the request's memory, of at most @bytes and within a page. */
static __always_inline struct bio_vec next_piece(struct fdemu_request *req, u32 bytes)
{
	struct bio_vec piece;

	if (!req->iter.bi_size)
		start_at(req, req->bio->bi_next);
	piece = bio_iter_iovec(req->bio, req->iter);
	piece.bv_len = min(piece.bv_len, bytes);
	bio_advance_iter_single(req->bio, &req->iter, piece.bv_len);
	return piece;
}

static void move_data(struct fdemu_job *job, void *data, u32 bytes)
{
	struct fdemu_request *req = container_of(job, struct fdemu_request, io.job);

	while (bytes) {
		struct bio_vec piece = next_piece(req, bytes);

		if (job->kind == FDEMU_JOB_WRITE)
			memcpy_from_bvec(data, &piece);
		else
			memcpy_to_bvec(&piece, data);
		data += piece.bv_len;
		bytes -= piece.bv_len;
	}
}

/* The padding reads as zeros, so nothing else can be written to it. */
static void handle_padding(struct fdemu_request *req)
{
	struct fdemu_job *job = &req->io.job;
	u32 left = req->padding;

	while (left && !job->error) {
		struct bio_vec piece = next_piece(req, left);
		void *bytes = bvec_kmap_local(&piece);
		bool data = job->kind == FDEMU_JOB_WRITE && memchr_inv(bytes, 0, piece.bv_len);

		kunmap_local(bytes);
		if (job->kind == FDEMU_JOB_READ)
			memzero_bvec(&piece);
		else if (data)
			fdemu_job_fail(job, -EIO,
				       "the disk ends at byte %u: the %u bytes after it, to the end of the block, can only be zeros",
				       job->end, req->padding);
		left -= piece.bv_len;
	}
}

/*
 * A bad sector fails the bio that holds it and no other: the job goes on from
 * the next one. An error that is not the medium's would meet them all.
 */
static bool fail_bio(struct fdemu_request *req)
{
	struct request *rq = blk_mq_rq_from_pdu(req);
	struct fdemu_device *dev = req->io.dev;
	struct fdemu_job *job = &req->io.job;
	u32 end = blk_rq_pos(rq) << SECTOR_SHIFT;
	struct bio *bio;

	req->failed = true;

	__rq_for_each_bio(bio, rq) {
		end += bio->bi_iter.bi_size;
		if (end <= job->offset && bio->bi_next)
			continue;
		bio->bi_status = job->error == -ENODATA ? BLK_STS_MEDIUM : BLK_STS_IOERR;

		if (job->error == -ENODATA && bio->bi_next && dev->access == FDEMU_ACCESS_OPEN) {
			start_at(req, bio->bi_next);
			fdemu_job_resume(job, end);
			return true;
		}
		if (job->error == -ENODATA)
			job->error = -EIO;
	}
	return false;
}

static bool resume_request(struct fdemu_io *io)
{
	struct fdemu_request *req = container_of(io, struct fdemu_request, io);

	if (unlikely(req->padding))
		handle_padding(req);
	return unlikely(io->job.error) && fail_bio(req);
}

/* The console is not written to with the cable's lock held. */
static noinline void log_failure(struct fdemu_device *dev)
{
	char reason[FDEMU_REASON_LEN];
	unsigned long flags;

	spin_lock_irqsave(&dev->cable->lock, flags);
	strscpy(reason, fdemu_unit_last_error(&dev->unit), sizeof(reason));
	spin_unlock_irqrestore(&dev->cable->lock, flags);
	pr_warn_ratelimited("%s: %s\n", fdemu_name(dev), reason);
}

static inline void end_request(struct fdemu_request *req)
{
	struct request *rq = blk_mq_rq_from_pdu(req);

	if (likely(!req->failed)) {
		blk_mq_end_request(rq, BLK_STS_OK);
		return;
	}
	while (rq->bio->bi_next)
		blk_update_request(rq, rq->bio->bi_status, rq->bio->bi_iter.bi_size);
	blk_mq_end_request(rq, rq->bio->bi_status);
}

static void request_saved(struct fdemu_waiter *waiter, int err)
{
	struct fdemu_request *req = container_of(waiter, struct fdemu_request, waiter);

	if (err)
		blk_mq_end_request(blk_mq_rq_from_pdu(req), BLK_STS_IOERR);
	else
		end_request(req);
}

static void wait_for_save(struct fdemu_device *dev, struct fdemu_request *req)
{
	req->waiter.done = request_saved;
	fdemu_keeper_wait(dev, &req->waiter);
}

static void request_done(struct fdemu_io *io)
{
	struct fdemu_request *req = container_of(io, struct fdemu_request, io);

	if (unlikely(req->failed))
		log_failure(io->dev);
	if (blk_mq_rq_from_pdu(req)->cmd_flags & REQ_FUA)
		wait_for_save(io->dev, req);
	else
		end_request(req);
}

static __always_inline void submit(struct fdemu_device *dev, struct request *rq, s64 now)
{
	struct fdemu_request *req = blk_mq_rq_to_pdu(rq);
	struct fdemu_job *job = &req->io.job;
	u32 end = (blk_rq_pos(rq) << SECTOR_SHIFT) + blk_rq_bytes(rq);

	req->io.dev = dev;
	req->io.resume = resume_request;
	req->io.done = request_done;
	job->move = move_data;
	job->command = NULL;
	job->kind = req_op(rq) == REQ_OP_WRITE ? FDEMU_JOB_WRITE : FDEMU_JOB_READ;
	job->offset = blk_rq_pos(rq) << SECTOR_SHIFT;
	job->end = min(end, fdemu_medium_desc(dev->medium)->bytes);
	req->padding = end - job->end;
	start_at(req, rq->bio);
	fdemu_unit_submit(&dev->unit, job, now);
}

/*
 * Up to 6.12 a plug's requests come last first, which would cost a long read a
 * revolution for each. So one that leads into the others goes in front of them.
 */
static void add_plugged(struct list_head *plugged, struct request *rq)
{
	struct request *first = list_first_entry_or_null(plugged, struct request, queuelist);

	if (first && blk_rq_pos(rq) + blk_rq_sectors(rq) == blk_rq_pos(first))
		list_add(&rq->queuelist, plugged);
	else
		list_add_tail(&rq->queuelist, plugged);
}

static inline bool accepts_io(struct fdemu_device *dev)
{
	if (likely(dev->medium && dev->access == FDEMU_ACCESS_OPEN))
		return true;
	fdemu_unit_set_last_error(&dev->unit, "the disk was taken out");
	return false;
}

/* A shorter track may have been written since the block layer looked. */
static inline bool starts_on_disk(struct fdemu_device *dev, struct request *rq)
{
	return blk_rq_pos(rq) << SECTOR_SHIFT < fdemu_medium_desc(dev->medium)->bytes;
}

/* Add @rq, unless it is NULL, to its plug's others; with @start, submit them all. */
static void queue_plugged(struct fdemu_device *dev, struct request *rq, bool start)
{
	struct fdemu_cable *cable = dev->cable;
	struct fdemu_io *over = NULL;
	struct request *next;
	unsigned long flags;
	LIST_HEAD(refused);

	spin_lock_irqsave(&cable->lock, flags);
	if (rq)
		add_plugged(&dev->plugged, rq);
	if (start && accepts_io(dev)) {
		s64 now = fdemu_cable_now(cable);

		list_for_each_entry_safe(rq, next, &dev->plugged, queuelist) {
			list_del_init(&rq->queuelist);
			if (likely(starts_on_disk(dev, rq)))
				submit(dev, rq, now);
			else
				list_add_tail(&rq->queuelist, &refused);
		}
		over = fdemu_cable_advance(cable, now);
	} else if (start) {
		list_splice_init(&dev->plugged, &refused);
	}
	spin_unlock_irqrestore(&cable->lock, flags);

	fdemu_cable_complete(over);
	list_for_each_entry_safe(rq, next, &refused, queuelist) {
		list_del_init(&rq->queuelist);
		blk_mq_end_request(rq, BLK_STS_IOERR);
	}
}

/* What queue_plugged() does with a request that comes alone. Returns false if it has not. */
static bool queue_alone(struct fdemu_device *dev, struct request *rq)
{
	struct fdemu_cable *cable = dev->cable;
	struct fdemu_io *over = NULL;
	unsigned long flags;
	bool alone;

	spin_lock_irqsave(&cable->lock, flags);
	alone = list_empty(&dev->plugged) && accepts_io(dev) && starts_on_disk(dev, rq);
	if (likely(alone)) {
		s64 now = fdemu_cable_now(cable);

		submit(dev, rq, now);
		over = fdemu_cable_advance(cable, now);
	}
	spin_unlock_irqrestore(&cable->lock, flags);
	fdemu_cable_complete(over);
	return alone;
}

static blk_status_t fdemu_queue_rq(struct blk_mq_hw_ctx *hctx, const struct blk_mq_queue_data *bd)
{
	struct fdemu_device *dev = hctx->queue->queuedata;
	struct fdemu_request *req = blk_mq_rq_to_pdu(bd->rq);

	blk_mq_start_request(bd->rq);
	req->failed = false;

	switch (req_op(bd->rq)) {
	case REQ_OP_READ:
	case REQ_OP_WRITE:
		if (!bd->last || !queue_alone(dev, bd->rq))
			queue_plugged(dev, bd->rq, bd->last);
		return BLK_STS_OK;
	case REQ_OP_FLUSH:
		/* It covers only writes that are complete, so it need not take a turn. */
		wait_for_save(dev, req);
		break;
	default:
		blk_mq_end_request(bd->rq, BLK_STS_NOTSUPP);
	}

	if (bd->last)
		queue_plugged(dev, NULL, true);
	return BLK_STS_OK;
}

static void fdemu_commit_rqs(struct blk_mq_hw_ctx *hctx)
{
	queue_plugged(hctx->queue->queuedata, NULL, true);
}

/*
 * A full queue is minutes of work and a claimed cable may be held for longer,
 * but no request can be lost, and waits for the keeper have their own limit.
 */
static enum blk_eh_timer_return fdemu_timeout(struct request *rq)
{
	return BLK_EH_RESET_TIMER;
}

static const struct blk_mq_ops fdemu_mq_ops = {
	.queue_rq	= fdemu_queue_rq,
	.commit_rqs	= fdemu_commit_rqs,
	.timeout	= fdemu_timeout,
};

/* An I/O scheduler's deadlines mean nothing at these speeds, and cost time at none. */
int fdemu_queue_init(struct blk_mq_tag_set *set)
{
	set->ops = &fdemu_mq_ops;
	set->nr_hw_queues = 1;
	set->queue_depth = QUEUE_DEPTH;
	set->numa_node = NUMA_NO_NODE;
	set->cmd_size = sizeof(struct fdemu_request);
	set->flags = FDEMU_MQ_F_MERGE | BLK_MQ_F_NO_SCHED_BY_DEFAULT;
	return blk_mq_alloc_tag_set(set);
}
