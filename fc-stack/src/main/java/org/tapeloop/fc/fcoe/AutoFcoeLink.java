package org.tapeloop.fc.fcoe;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBufAllocator;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.ethernet.EthernetSegment;
import org.tapeloop.fc.ethernet.MacAddress;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.link.LinkError;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.runtime.Counters;
import org.tapeloop.runtime.Scheduler;

/**
 * A host's link to a segment of unknown kind. It looks for a forwarder and for VN2VN neighbours at once, and keeps to
 * whichever it finds first for as long as it is started.
 */
public final class AutoFcoeLink implements Link {
    /** Makes the ENode's address differ from the VN2VN port's, since both are on the segment at first. */
    private static final long SECOND_ADDRESS = 0x04L << 40;

    private final Link fabric;
    private final Link multipoint;
    private @Nullable Link chosen;

    /** Held back until a neighbour is found, because a VN2VN port gets an address even when it is alone. */
    private LinkEvent.@Nullable MultipointUp claimed;

    public AutoFcoeLink(
            Vn2VnLink.Settings settings,
            EthernetSegment segment,
            Scheduler scheduler,
            ByteBufAllocator allocator,
            Counters<Drop> drops) {
        MacAddress mac = new MacAddress(MacAddress.of(settings.portName()).bits() | SECOND_ADDRESS);
        fabric = new Enode(
                        new Enode.Settings(mac, settings.nodeName(), settings.fcoeBytes()),
                        segment,
                        scheduler,
                        allocator,
                        drops)
                .newLink();
        multipoint = new Vn2VnLink(settings, segment, scheduler, allocator, drops);
    }

    @Override
    public void start(Listener listener) {
        chosen = null;
        claimed = null;
        fabric.start(new Candidate(fabric, multipoint, listener));
        multipoint.start(new Candidate(multipoint, fabric, listener));
    }

    @Override
    public void stop() {
        fabric.stop();
        multipoint.stop();
    }

    private Link current() {
        return chosen != null ? chosen : fabric;
    }

    @Override
    public void send(Frame frame) {
        current().send(frame);
    }

    @Override
    public boolean isWritable(int portId) {
        return current().isWritable(portId);
    }

    @Override
    public int maxPayloadBytes() {
        return current().maxPayloadBytes();
    }

    @Override
    public Counters<LinkError> errors() {
        return current().errors();
    }

    private final class Candidate implements Listener {
        private final Link link;
        private final Link rival;
        private final Listener port;

        Candidate(Link link, Link rival, Listener port) {
            this.link = link;
            this.rival = rival;
            this.port = port;
        }

        @Override
        public void onFrame(Frame frame) {
            choose();
            port.onFrame(frame);
        }

        @Override
        public void onEvent(LinkEvent event) {
            if (event instanceof LinkEvent.FabricUp || event instanceof LinkEvent.PeerFound) {
                choose();
            }
            if (chosen != null) {
                port.onEvent(event);
            } else if (event instanceof LinkEvent.MultipointUp up) {
                claimed = up;
            }
        }

        private void choose() {
            if (chosen == null) {
                chosen = link;
                rival.stop();
                if (link == multipoint) {
                    port.onEvent(requireNonNull(claimed));
                }
            }
        }
    }
}
