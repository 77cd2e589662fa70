package org.tapeloop.fc.fcoe;

import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.fc.ethernet.MacAddress;
import org.tapeloop.fc.ethernet.VlanTag;
import org.tapeloop.runtime.Scheduler;

/**
 * Logs why a host's FIP or FLOGI is dropped, and what to do about it. FIP has no reject for these faults, so the host
 * gets no answer at all. Each piece of advice is logged once for each host, however often the host tries.
 */
public final class LoginAdvice {
    static final int MAX_LINES = 16;
    static final Duration PERIOD = Duration.ofMinutes(1);

    private static final Logger LOG = LoggerFactory.getLogger(LoginAdvice.class);
    private static final int MAX_REMEMBERED = 1024;

    private record Given(MacAddress host, String remedy) {}

    private final Scheduler scheduler;
    private final Consumer<String> log;
    private final Set<Given> given = new HashSet<>();
    private long periodStartNanos;
    private int lines;

    public LoginAdvice(Scheduler scheduler) {
        this(scheduler, line -> LOG.warn("{}", line));
    }

    LoginAdvice(Scheduler scheduler, Consumer<String> log) {
        this.scheduler = scheduler;
        this.log = log;
    }

    /** @param tag what the host's frame bore, which may be {@link VlanTag#UNTAGGED} */
    void wrongVlan(MacAddress host, int tag, int servedVlan) {
        String served = servedVlan == VlanTag.NONE ? "an untagged interface" : "VLAN " + servedVlan;
        boolean onVlan = VlanTag.vlanOf(tag) != VlanTag.NONE;
        give(
                host,
                onVlan ? "it is on VLAN " + tag : "it is on no VLAN",
                "put the host on " + served + ", or serve " + (onVlan ? "with --vlan " + tag : "without --vlan"));
    }

    void loginWithoutFip(MacAddress host) {
        give(host, "it sent its fabric login as plain FCoE", "turn FIP on in its driver");
    }

    void noFabricProvidedAddress(MacAddress host) {
        give(host, "it does not take a fabric-provided MAC address", "turn FPMA on in its driver");
    }

    void malformed(MacAddress host, String what) {
        give(host, "it sent " + what, "update its driver or firmware, and see its frames with --pcap");
    }

    /** Past {@link #MAX_LINES} in a period, a host gets its line when it tries again in a later one. */
    private void give(MacAddress host, String cause, String remedy) {
        if (lines == 0 || scheduler.nanoTime() - periodStartNanos >= PERIOD.toNanos()) {
            periodStartNanos = scheduler.nanoTime();
            lines = 0;
        }
        if (given.size() == MAX_REMEMBERED) {
            given.clear();
        }
        if (lines < MAX_LINES && given.add(new Given(host, remedy))) {
            lines++;
            log.accept("FCoE: " + host + " cannot log in, because " + cause + "; " + remedy);
        }
    }
}
