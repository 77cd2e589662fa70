package org.tapeloop.appliance.capture;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.lab.capture.CaptureReader;
import org.tapeloop.lab.capture.FrameHistory;
import org.tapeloop.lab.capture.KeptFrame;
import org.tapeloop.lab.capture.Packet;
import org.tapeloop.lab.capture.Pcapng;
import org.tapeloop.text.Causes;
import org.tapeloop.transport.PortThread;

/** Sees every frame of the library's media, and passes it to the history, and to a file when there is one. */
public final class Capture implements AutoCloseable {
    private final PortThread thread;
    private final FrameHistory history;
    private final AtomicLong missedFrames = new AtomicLong();
    private final long epochMicros;

    /** Holds each loop frame in turn, inside its made-up Ethernet frame. */
    private final ByteBuf wrapped = Unpooled.buffer();

    private volatile @Nullable CaptureFile file;

    public Capture(PortThread thread) {
        this.thread = thread;
        history = new FrameHistory(thread, this::nowMicros);
        epochMicros = TimeUnit.MILLISECONDS.toMicros(System.currentTimeMillis())
                - TimeUnit.NANOSECONDS.toMicros(thread.nanoTime());
    }

    /**
     * Off the port thread: captures up to {@code maxBytes} into a new file, in place of any other capture.
     *
     * @throws FileAlreadyExistsException if the name is taken, even by a link that leads nowhere
     */
    public void start(Path target, long maxBytes) throws IOException {
        start(target, StandardOpenOption.CREATE_NEW, maxBytes);
    }

    /** Likewise, but with no limit, and over an earlier capture. */
    public void startOver(Path target) throws IOException {
        requireReplaceable(target);
        start(target, StandardOpenOption.CREATE, Long.MAX_VALUE);
    }

    /** Refuses a file that holds anything but a capture, such as the library's own database. */
    public static void requireReplaceable(Path target) {
        if (!Files.isRegularFile(target) || target.toFile().length() == 0) {
            return;
        }
        try (InputStream in = Files.newInputStream(target)) {
            new CaptureReader(in);
        } catch (IOException e) {
            throw new IllegalArgumentException("the capture would overwrite " + target + ", but " + Causes.of(e), e);
        }
    }

    private synchronized void start(Path target, StandardOpenOption creation, long maxBytes) throws IOException {
        CaptureFile opened = new CaptureFile(target, creation, maxBytes, thread, missedFrames);
        stop();
        file = opened;
    }

    /** Off the port thread: ends the capture, and says how it went. */
    public synchronized CaptureStatus stop() {
        CaptureFile ending = file;
        if (ending == null) {
            return CaptureStatus.NONE;
        }
        thread.run(() -> {
            file = null;
            ending.flush();
        });
        ending.close();
        return ending.status(false);
    }

    public CaptureStatus status() {
        CaptureFile current = file;
        return current == null ? CaptureStatus.NONE : current.status(true);
    }

    /** For the port thread alone. */
    public FrameHistory history() {
        return history;
    }

    /**
     * Off the port thread: writes the history's control frames into a new file. Those that the history has forgotten
     * count as missed.
     *
     * @throws FileAlreadyExistsException if the name is taken
     */
    public CaptureStatus saveHistory(Path target) throws IOException {
        FrameHistory.Excerpt kept = thread.call(() -> history.excerpt(1, false));
        ByteBuf blocks = Unpooled.buffer();
        Pcapng.writeHeader(blocks);
        for (KeptFrame frame : kept.inOrder()) {
            Packet packet = frame.packet();
            Pcapng.writePacket(blocks, frame.medium(), packet.epochMicros(), Unpooled.wrappedBuffer(packet.bytes()));
        }
        OutputStream out = Files.newOutputStream(target, StandardOpenOption.CREATE_NEW);
        try (out) {
            blocks.readBytes(out, blocks.readableBytes());
        } catch (IOException e) {
            Files.deleteIfExists(target);
            throw new IOException("cannot write the capture " + target + ": " + Causes.of(e), e);
        }
        return new CaptureStatus(
                false, target.toAbsolutePath().toString(), kept.frames().size(), kept.forgotten(), null);
    }

    /** On the port thread; borrows the frame. */
    public void ethernet(ByteBuf frame) {
        add(Pcapng.Medium.ETHERNET, frame);
    }

    /** On the port thread; borrows the frame. */
    public void loop(Frame frame) {
        if (filling() != null || history.wants(frame)) {
            add(Pcapng.Medium.LOOP, Pcapng.wrap(frame, wrapped.clear()));
        }
    }

    /** On the port thread: whether data frames are wanted. Control frames always are. */
    public boolean isWanted() {
        return filling() != null || history.wantsData();
    }

    private @Nullable CaptureFile filling() {
        CaptureFile current = file;
        return current == null || current.isFull() ? null : current;
    }

    private void add(Pcapng.Medium medium, ByteBuf frame) {
        CaptureFile current = filling();
        if (current != null) {
            current.add(medium, nowMicros(), frame);
        }
        history.add(medium, frame);
    }

    private long nowMicros() {
        return epochMicros + TimeUnit.NANOSECONDS.toMicros(thread.nanoTime());
    }

    public long missedFrames() {
        return missedFrames.get();
    }

    /** After the port thread has stopped. */
    @Override
    public synchronized void close() {
        CaptureFile ending = file;
        file = null;
        if (ending != null) {
            ending.flush();
            ending.close();
        }
    }
}
