package org.tapeloop.host;

import io.netty.buffer.ByteBufAllocator;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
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

    /** How long a loop may take to drain before the port leaves it. This allows for a loop initialization or two. */
    private static final Duration DEPARTURE_LIMIT = Duration.ofSeconds(8);

    /** How long a VN2VN neighbour may take to appear. Until then, one that admits this host may still come. */
    private static final Duration NEIGHBOUR_LIMIT = Duration.ofSeconds(2);

    private final long attachedNanos = System.nanoTime();
    private final PortThread thread;
    private final LocalPort port;
    private final FcpInitiator initiator;
    private final Set<Runnable> delayEnds = ConcurrentHashMap.newKeySet();

    /** Guards {@link #closed}. The port thread takes it too, so nobody may wait for that thread while holding it. */
    private final Object admission = new Object();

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

    public static BuiltInHost attach(HostLink hostLink, Wwn portName) throws IOException {
        return attach(hostLink, portName, null);
    }

    /** With secrets, the host offers DH-CHAP. If they include the library's secret, each target must prove that it has it. */
    public static BuiltInHost attach(HostLink hostLink, Wwn portName, @Nullable Secrets secrets) throws IOException {
        PortThread thread = new PortThread("host");
        try {
            PortIdentity identity = new PortIdentity(
                    "host", portName, new Wwn(portName.bits() ^ 1), "TAPELOOP", "Tapeloop built-in host");
            PortLink link = hostLink.open(thread, identity);
            Gate gate = secrets == null ? Gate.OPEN : Gate.authenticating(secrets, Calculators.forPortsOf(thread));
            return new BuiltInHost(
                    thread,
                    new LocalPort(
                            identity,
                            link.link(),
                            thread,
                            new PortStatistics(link.drops()),
                            hostLink.isPublic(),
                            gate));
        } catch (IOException | RuntimeException e) {
            thread.close();
            throw e;
        }
    }

    /**
     * Waits until discovery has found a target and finished, the host is shut out, or {@code limit} has passed. Returns
     * the targets that are logged in.
     */
    public List<RemoteTarget> discover(Duration limit) throws InterruptedException {
        long start = System.nanoTime();
        while (System.nanoTime() - start < limit.toNanos()
                && !thread.call(() -> initiator.isSettled() && !loggedIn().isEmpty())
                && !isShutOut()) {
            Thread.sleep(POLL.toMillis());
        }
        return targets();
    }

    /** Whether the allow list or DH-CHAP has kept this host from every port that it has found. */
    public boolean isShutOut() {
        return System.nanoTime() - attachedNanos > NEIGHBOUR_LIMIT.toNanos()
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
    public CompletableFuture<ScsiResult> submit(RemoteTarget target, ScsiRequest request) {
        synchronized (admission) {
            if (closed) {
                request.dataOut().release();
                return CompletableFuture.completedFuture(new ScsiResult.Failed("the host has logged out"));
            }
            CompletableFuture<ScsiResult> result = new CompletableFuture<>();
            thread.execute(() -> target.execute(request, result::complete));
            return result;
        }
    }

    /** The clients' {@link Delays}. Closing the host ends a delay early, since a stopped thread runs no timer. */
    CompletableFuture<?> after(Duration time) {
        synchronized (admission) {
            if (closed) {
                return CompletableFuture.completedFuture(false);
            }
            CompletableFuture<Boolean> elapsed = new CompletableFuture<>();
            Runnable end = () -> elapsed.complete(true);
            delayEnds.add(end);
            thread.execute(() -> thread.schedule(time, () -> {
                delayEnds.remove(end);
                end.run();
            }));
            return elapsed;
        }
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

    /** Logs out, which frees this host's reservations and fails its commands. It leaves a loop between other hosts' frames. */
    @Override
    public synchronized void close() {
        synchronized (admission) {
            if (closed) {
                return;
            }
            closed = true;
        }
        delayEnds.forEach(Runnable::run);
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
