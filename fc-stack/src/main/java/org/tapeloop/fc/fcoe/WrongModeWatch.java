package org.tapeloop.fc.fcoe;

import io.netty.buffer.ByteBuf;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.tapeloop.fc.ethernet.EthernetHeader;
import org.tapeloop.fc.ethernet.MacAddress;
import org.tapeloop.fc.ethernet.Station;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.runtime.Scheduler;

/**
 * Notices a host that looks for a fabric where there are VN2VN ports, or the reverse. Such a host gets no answer and
 * reports no error, so the operator needs to be told. A host that tries both modes is not reported.
 */
public final class WrongModeWatch implements Station {
    private static final Duration REPORT_DELAY = Duration.ofSeconds(10);
    private static final int MAX_NODES = 256;

    private final boolean servesFabric;
    private final Consumer<MacAddress> report;
    private final Scheduler scheduler;

    /** By node name, whether the node has tried the mode that is served. */
    private final Map<Wwn, Boolean> nodes = new HashMap<>();

    private boolean reported;

    /** Makes a station that tells {@code report} of the first such host, and of no other. */
    public WrongModeWatch(boolean servesFabric, Scheduler scheduler, Consumer<MacAddress> report) {
        this.servesFabric = servesFabric;
        this.scheduler = scheduler;
        this.report = report;
    }

    @Override
    public void receive(EthernetHeader header, ByteBuf frame) {
        if (reported || header.etherType() != FipMessage.ETHER_TYPE) {
            return;
        }
        try {
            FipMessage message = FipMessage.read(frame);
            boolean wantsFabric = message.operation() == FipOperation.SOLICITATION;
            if (wantsFabric
                    || message.operation() == FipOperation.PROBE_REQUEST
                    || message.operation() == FipOperation.BEACON) {
                heard(message.require(FipDescriptor.NAME).asName(), header.source(), wantsFabric == servesFabric);
            }
        } catch (MalformedFrameException expected) {
            // The port that the message is for counts it.
        }
    }

    private void heard(Wwn node, MacAddress source, boolean rightMode) {
        if (nodes.size() >= MAX_NODES) {
            nodes.clear();
        }
        if (rightMode) {
            nodes.put(node, true);
        } else if (nodes.putIfAbsent(node, false) == null) {
            scheduler.schedule(REPORT_DELAY, () -> {
                if (!reported && !nodes.getOrDefault(node, true)) {
                    reported = true;
                    report.accept(source);
                }
            });
        }
    }
}
