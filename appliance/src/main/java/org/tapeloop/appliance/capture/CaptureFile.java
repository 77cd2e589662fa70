package org.tapeloop.appliance.capture;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.lab.capture.Pcapng;
import org.tapeloop.runtime.Scheduler;
import org.tapeloop.text.Causes;
import org.tapeloop.text.Sizes;

/**
 * One pcapng file. The port thread fills chunks and a thread of its own writes them, so a slow or full disk costs
 * frames of the capture, which are counted, and never a backup.
 */
final class CaptureFile {
    private static final Logger LOG = LoggerFactory.getLogger(CaptureFile.class);
    private static final int CHUNK_BYTES = 256 * 1024;
    private static final long MAX_BACKLOG_BYTES = 32L << 20;
    private static final Duration CLOSE_LIMIT = Duration.ofSeconds(10);

    private final Path path;
    private final long maxBytes;
    private final FileChannel file;
    private final Scheduler scheduler;
    private final AtomicLong allMissed;
    private final ExecutorService writer = Executors.newSingleThreadExecutor(task -> new Thread(task, "capture"));
    private final AtomicLong backlogBytes = new AtomicLong();
    private final AtomicLong frames = new AtomicLong();
    private final AtomicLong missed = new AtomicLong();
    private final ByteBuf chunk = Unpooled.buffer(CHUNK_BYTES);
    private long bytes;
    private boolean flushScheduled;
    private boolean full;
    private volatile @Nullable String problem;

    /**
     * Opens the file.
     *
     * @param creation CREATE, which replaces a file that is there, or CREATE_NEW
     * @param allMissed counts the missed frames of every capture
     */
    CaptureFile(Path path, StandardOpenOption creation, long maxBytes, Scheduler scheduler, AtomicLong allMissed)
            throws IOException {
        this.path = path;
        this.maxBytes = maxBytes;
        this.scheduler = scheduler;
        this.allMissed = allMissed;
        try {
            file = FileChannel.open(path, StandardOpenOption.WRITE, creation, StandardOpenOption.TRUNCATE_EXISTING);
        } catch (FileAlreadyExistsException e) {
            throw e;
        } catch (IOException e) {
            throw new IOException("cannot write the capture " + path + ": " + Causes.of(e), e);
        }
        Pcapng.writeHeader(chunk);
        bytes = chunk.readableBytes();
        flush();
    }

    /** On the port thread: whether it has ended at its limit. Later frames are not missed, since nobody wants them. */
    boolean isFull() {
        return full;
    }

    /** On the port thread, until it is full. */
    void add(Pcapng.Medium medium, long epochMicros, ByteBuf frame) {
        int size = Pcapng.packetBytes(frame);
        if (problem == null && bytes + size > maxBytes) {
            flush();
            stop("it has reached its limit of " + Sizes.format(maxBytes));
            full = true;
            writer.execute(this::closeFile);
            writer.shutdown();
            return;
        }
        if (problem != null || backlogBytes.get() > MAX_BACKLOG_BYTES) {
            allMissed.incrementAndGet();
            if (missed.getAndIncrement() == 0 && problem == null) {
                LOG.warn("The capture {} is missing frames, because its disk is too slow", path);
            }
            return;
        }
        if (chunk.writableBytes() < size) {
            flush();
        }
        Pcapng.writePacket(chunk, medium, epochMicros, frame);
        bytes += size;
        frames.incrementAndGet();
        if (!flushScheduled) {
            flushScheduled = true;
            scheduler.execute(() -> {
                flushScheduled = false;
                flush();
            });
        }
    }

    /** On the port thread, or after it has stopped. Whole blocks only, so that the file can be read meanwhile. */
    void flush() {
        if (chunk.isReadable()) {
            ByteBuffer blocks = ByteBuffer.wrap(ByteBufUtil.getBytes(chunk));
            chunk.clear();
            backlogBytes.addAndGet(blocks.capacity());
            writer.execute(() -> write(blocks));
        }
    }

    private void write(ByteBuffer blocks) {
        try (Closeable accounted = () -> backlogBytes.addAndGet(-blocks.capacity())) {
            while (file.isOpen() && blocks.hasRemaining()) {
                file.write(blocks);
            }
        } catch (IOException e) {
            stop(Causes.of(e));
            closeFile();
        }
    }

    private void stop(String why) {
        problem = why;
        LOG.warn("The capture {} has stopped: {}", path, why);
    }

    private void closeFile() {
        try {
            file.close();
        } catch (IOException e) {
            stop(Causes.of(e));
        }
    }

    /** After the last {@link #flush}. */
    void close() {
        writer.shutdown();
        try {
            if (!writer.awaitTermination(CLOSE_LIMIT.toSeconds(), TimeUnit.SECONDS)) {
                stop("its end was not written in time");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        closeFile();
    }

    CaptureStatus status(boolean running) {
        return new CaptureStatus(
                running && problem == null, path.toAbsolutePath().toString(), frames.get(), missed.get(), problem);
    }
}
