package org.tapeloop.host;

import io.netty.buffer.ByteBufAllocator;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.auth.Secrets;
import org.tapeloop.fc.fcp.initiator.FcpInitiator;
import org.tapeloop.fc.fcp.initiator.RemoteTarget;
import org.tapeloop.fc.fcp.initiator.ScsiRequest;
import org.tapeloop.fc.fcp.initiator.ScsiResult;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.PortLink;
import org.tapeloop.fc.port.Gate;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.fc.port.PortIdentity;
import org.tapeloop.fc.statistics.PortStatistics;
import org.tapeloop.transport.Calculators;
import org.tapeloop.transport.PortThread;

/** An initiator port for any thread to use. Its methods block, except {@link #submit}. */
public final class BuiltInHost implements AutoCloseable {
    private static final Duration POLL = Duration.ofMillis(5);
    private static final Duration LOGOUT_LIMIT = Duration.ofSeconds(2);

    /** For the loop to drain, with an initialization or two coming between. */
    private static final Duration DEPARTURE_LIMIT = Duration.ofSeconds(8);

    /** How long VN2VN neighbours that would let it in may take to turn up. */
    private static final Duration LATECOMERS = Duration.ofSeconds(2);

    private final long attachedNanos = System.nanoTime();
    private final PortThread thread;
    private final LocalPort port;
    private final FcpInitiator initiator;
    private boolean closed;

    private BuiltInHost(PortThread thread, LocalPort port) {
        this.thread = thread;
        this.port = port;
        initiator = new FcpInitiator(port, thread.allocator(), FcpInitiator.FULL_RECOVERY);
        thread.run(() -> port.start(initiator));
    }

    /** A locally assigned name (NAA 3), new each time, so that hosts that run together do not log each other out. */
    public static Wwn newPortName() {
        return new Wwn(0x3L << 60 | new SplittableRandom().nextLong(1L << 59) << 1 | 1);
    }

    public static BuiltInHost attach(HostLink way, Wwn portName) throws IOException {
        return attach(way, portName, null);
    }

    /** With secrets it offers DH-CHAP. With the library's among them, it uses no target that does not prove to have that. */
    public static BuiltInHost attach(HostLink way, Wwn portName, @Nullable Secrets secrets) throws IOException {
        PortThread thread = new PortThread("host");
        try {
            PortIdentity identity = new PortIdentity(
                    "host", portName, new Wwn(portName.bits() ^ 1), "TAPELOOP", "Tapeloop built-in host");
            PortLink link = way.open(thread, identity);
            Gate gate = secrets == null ? Gate.OPEN : Gate.authenticating(secrets, Calculators.forPortsOf(thread));
            return new BuiltInHost(
                    thread,
                    new LocalPort(
                            identity, link.link(), thread, new PortStatistics(link.drops()), way.isPublic(), gate));
        } catch (IOException | RuntimeException e) {
            thread.close();
            throw e;
        }
    }

    /** Waits until discovery has a target and nothing left to do, or is shut out, or for {@code limit}. Returns what is logged in. */
    public List<RemoteTarget> discover(Duration limit) throws InterruptedException {
        long start = System.nanoTime();
        while (System.nanoTime() - start < limit.toNanos()
                && !thread.call(() -> initiator.isSettled() && !loggedIn().isEmpty())
                && !isShutOut()) {
            Thread.sleep(POLL.toMillis());
        }
        return targets();
    }

    /** Whether the allow list or DH-CHAP has kept it from every port that it has found. */
    public boolean isShutOut() {
        return System.nanoTime() - attachedNanos > LATECOMERS.toNanos()
                && thread.call(() -> initiator.isSettled()
                        && loggedIn().isEmpty()
                        && !port.security().failures().isEmpty());
    }

    /** The targets that are logged in now. */
    public List<RemoteTarget> targets() {
        return thread.call(this::loggedIn);
    }

    private List<RemoteTarget> loggedIn() {
        return initiator.targets().stream().filter(RemoteTarget::isLoggedIn).toList();
    }

    /** Has discovery try again the ports that it gave up on. */
    void rescan() {
        thread.execute(initiator::rescan);
    }

    /** Queues a request. The future completes on the port thread, or at once if the host has been closed. */
    public synchronized CompletableFuture<ScsiResult> submit(RemoteTarget target, ScsiRequest request) {
        if (closed) {
            request.dataOut().release();
            return CompletableFuture.completedFuture(new ScsiResult.Failed("the host has logged out"));
        }
        CompletableFuture<ScsiResult> result = new CompletableFuture<>();
        thread.execute(() -> target.execute(request, result::complete));
        return result;
    }

    public ScsiResult execute(RemoteTarget target, ScsiRequest request) {
        return submit(target, request).join();
    }

    /** Reads the port's state on its own thread. */
    public <T> T inspect(Function<LocalPort, T> reader) {
        return thread.call(() -> reader.apply(port));
    }

    public ByteBufAllocator allocator() {
        return thread.allocator();
    }

    /** Logs out, which frees its reservations, and leaves without costing other hosts a frame. Its own commands fail. */
    @Override
    public synchronized void close() {
        if (closed) {
            return;
        }
        closed = true;
        CompletableFuture<Boolean> loggedOut = new CompletableFuture<>();
        thread.run(() -> initiator.logOut(() -> loggedOut.complete(true)));
        loggedOut
                .completeOnTimeout(false, LOGOUT_LIMIT.toMillis(), TimeUnit.MILLISECONDS)
                .join();
        CompletableFuture<Boolean> stopped = new CompletableFuture<>();
        thread.run(() -> port.link().prepareToStop(() -> {
            port.stop();
            stopped.complete(true);
        }));
        if (!stopped.completeOnTimeout(false, DEPARTURE_LIMIT.toMillis(), TimeUnit.MILLISECONDS)
                .join()) {
            thread.run(port::stop);
        }
        thread.close();
    }
}
