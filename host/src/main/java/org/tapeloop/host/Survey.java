package org.tapeloop.host;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.tapeloop.fc.fcp.initiator.RemoteTarget;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.text.Causes;

/** The devices behind the targets that a {@link BuiltInHost} logs in to. For one thread. */
public final class Survey implements Devices {
    private static final Duration POLL = Duration.ofMillis(10);
    private static final int POLLS_BETWEEN_RESCANS = 100;

    private final BuiltInHost host;
    private final Duration limit;
    private final Map<Wwn, List<Device>> found = new HashMap<>();
    private final Map<Wwn, String> problems = new HashMap<>();
    private boolean discovered;

    /** No wait for a device takes longer than {@code limit}. */
    public Survey(BuiltInHost host, Duration limit) {
        this.host = host;
        this.limit = limit;
    }

    /** The first call lets discovery finish. Otherwise the first library to answer would seem to be the only one. */
    @Override
    public List<Device> await(Predicate<List<Device>> enough) throws IOException {
        long start = System.nanoTime();
        if (!discovered) {
            try {
                host.discover(limit);
            } catch (InterruptedException e) {
                throw interrupted();
            }
            discovered = true;
        }
        for (int polls = 1; ; polls++) {
            List<Device> devices = probeNewTargets();
            if (enough.test(devices) || System.nanoTime() - start >= limit.toNanos()) {
                return devices;
            }
            try {
                Thread.sleep(POLL.toMillis());
            } catch (InterruptedException e) {
                throw interrupted();
            }
            if (polls % POLLS_BETWEEN_RESCANS == 0) {
                problems.clear();
                host.rescan();
            }
        }
    }

    private static InterruptedIOException interrupted() {
        Thread.currentThread().interrupt();
        return new InterruptedIOException("interrupted");
    }

    /** The target ports whose logical units could not be listed, each with the reason. */
    public Map<Wwn, String> problems() {
        return Map.copyOf(problems);
    }

    private List<Device> probeNewTargets() {
        for (RemoteTarget remote : host.targets()) {
            Wwn name = remote.portName();
            if (!found.containsKey(name) && !problems.containsKey(name)) {
                int portId = host.inspect(port -> remote.portId());
                try {
                    found.put(
                            name,
                            Probe.unitsOf(new Device.Target(
                                    request -> host.submit(remote, request), host::after, name, portId)));
                } catch (IOException e) {
                    problems.put(name, Causes.of(e));
                }
            }
        }
        return found.keySet().stream()
                .sorted(Comparator.comparing(Wwn::bits, Long::compareUnsigned))
                .flatMap(name -> found.getOrDefault(name, List.of()).stream())
                .toList();
    }
}
