package org.tapeloop.lab.fault;

import java.time.Duration;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.port.RemotePort;

/**
 * Where a rule of an {@link EventFault} is firing.
 *
 * @param host the host that the event is aimed at; null for every host
 */
record EventTarget(
        ArmedRule armed, FaultyPort port, @Nullable Wwn host, Faults faults) {
    private static final Duration DEFAULT_DURATION = Duration.ofSeconds(1);

    Rule rule() {
        return armed.rule();
    }

    FaultyNetwork network() {
        return faults.network();
    }

    boolean isAimedAt(Wwn portName) {
        return host == null || host.equals(portName);
    }

    /** The port's logins with the hosts that the event is aimed at. */
    Stream<RemotePort> logins() {
        return port.port().logins().all().stream().filter(login -> isAimedAt(login.portName()));
    }

    /** One action, which runs {@code begin} at once and {@code end} after the rule's duration or when it is cleared. */
    Stream<Runnable> forDuration(Runnable begin, Runnable end) {
        return Stream.of(() -> {
            begin.run();
            armed.hold(faults.scheduler(), rule().get(RuleKey.DURATION, DEFAULT_DURATION), end);
        });
    }
}
