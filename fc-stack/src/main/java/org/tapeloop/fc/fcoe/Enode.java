package org.tapeloop.fc.fcoe;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.els.Logo;
import org.tapeloop.fc.ethernet.EthernetHeader;
import org.tapeloop.fc.ethernet.EthernetSegment;
import org.tapeloop.fc.ethernet.MacAddress;
import org.tapeloop.fc.ethernet.VlanTag;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Eof;
import org.tapeloop.fc.frame.FCtl;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.frame.RCtl;
import org.tapeloop.fc.frame.Sof;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.runtime.Counters;
import org.tapeloop.runtime.Scheduler;
import org.tapeloop.runtime.Timer;

/**
 * An ENode (FC-BB-5), which attaches ports of this process to an FCoE switch. Each port sends FLOGI on its
 * {@link VnPort} as on any link. The first FLOGI logs the ENode in, and the ENode turns the later ones into FDISC.
 */
public final class Enode {
    private static final Logger LOG = LoggerFactory.getLogger(Enode.class);

    /** Shorter than a port's own wait, so that the next forwarder is tried before the port asks again. */
    private static final Duration FLOGI_WAIT = Duration.ofSeconds(3);

    /**
     * The ENode's address, name and frame size.
     *
     * @param fcoeBytes the largest Ethernet payload that the segment carries
     */
    public record Settings(MacAddress mac, Wwn nodeName, int fcoeBytes) {}

    private final Settings settings;
    private final Scheduler scheduler;
    private final FcoeController controller;
    private final FcfDiscovery discovery;
    private final Timer flogiReply;
    private final List<VnPort> started = new CopyOnWriteArrayList<>();
    private final Map<MacAddress, VnPort> byMac = new HashMap<>();

    /** Where FCoE frames go. A forwarder may name another address for them than the one that it has for FIP. */
    private @Nullable MacAddress fcoePeer;

    private @Nullable VnPort first;
    private int lastOxId;

    /** Makes an ENode with no ports. It asks for a VLAN unless the segment gives it one. */
    public Enode(
            Settings settings,
            EthernetSegment segment,
            Scheduler scheduler,
            ByteBufAllocator allocator,
            Counters<Drop> drops) {
        this.settings = settings;
        this.scheduler = scheduler;
        Receiver receiver = new Receiver();
        controller = new FcoeController(settings.mac(), FcoeController.ALL_ENODES, segment, allocator, drops, receiver);
        discovery = new FcfDiscovery(settings, controller, segment.localVlan() == VlanTag.NONE, scheduler, receiver);
        flogiReply = new Timer(scheduler);
    }

    /** The link for one more port. The ENode is on the segment while any of its links is started. */
    public Link newLink() {
        return new VnPort(this, controller, discovery, scheduler);
    }

    void start(VnPort port) {
        started.add(port);
        if (started.size() == 1) {
            controller.start();
            discovery.start();
        }
        scheduler.execute(() -> {
            if (discovery.selected() != null) {
                port.up();
            }
        });
    }

    void stop(VnPort port) {
        if (!started.remove(port)) {
            return;
        }
        FipDescriptor.VxPort identity = port.identity();
        if (identity != null) {
            request(
                    ElsCommand.LOGO,
                    identity.portId(),
                    new Logo(identity.portId(), identity.portName()).encode(),
                    identity.mac());
        }
        boolean loggingIn = port == first && flogiReply.isRunning();
        port.reset();
        if (started.isEmpty()) {
            flogiReply.stop();
            discovery.stop();
            controller.stop();
        } else if (loggingIn) {
            flogiReply.stop();
            sendLogins();
        }
    }

    /** Sends the logins that ports have asked for. While FLOGI is unanswered the others wait. */
    void sendLogins() {
        for (VnPort port : started) {
            if (!flogiReply.isRunning() && port.hasUnsentLogin()) {
                boolean further = started.stream().anyMatch(VnPort::isInFabric);
                ElsCommand command = further ? ElsCommand.FDISC : ElsCommand.FLOGI;
                port.loginSent(request(command, 0, port.loginPayload(command), new MacAddress(0)));
                if (!further) {
                    first = port;
                    flogiReply.start(FLOGI_WAIT, discovery::loginFailed);
                }
            }
        }
    }

    /**
     * Sends a link service inside FIP, and returns its OX_ID. The ENode chooses that itself, since ports that have no
     * address yet would choose the same ones.
     */
    private int request(ElsCommand command, int sId, ByteBuf payload, MacAddress vnMac) {
        lastOxId = lastOxId % (FrameHeader.UNASSIGNED - 1) + 1;
        int fCtl = FCtl.FIRST_SEQUENCE | FCtl.END_SEQUENCE | FCtl.SEQUENCE_INITIATIVE;
        FrameHeader header = new FrameHeader(
                RCtl.ELS_REQUEST,
                PortId.F_PORT,
                0,
                sId,
                FcType.ELS,
                fCtl,
                0,
                0,
                0,
                lastOxId,
                FrameHeader.UNASSIGNED,
                0);
        FipDescriptor service =
                FipDescriptor.linkService(FipDescriptor.typeFor(command), new Frame(Sof.I3, header, payload, Eof.T));
        payload.release();
        controller.send(
                new FipMessage(FipOperation.LINK_REQUEST, FipMessage.FPMA, List.of(service, FipDescriptor.mac(vnMac))),
                requireNonNull(discovery.selected()).mac());
        return lastOxId;
    }

    private void onLinkReply(Advertisement fcf, FipMessage message) throws MalformedFrameException {
        FipDescriptor service = message.linkService();
        if (service.type() == FipDescriptor.LOGO) {
            return;
        }
        List<MacAddress> macs = new ArrayList<>();
        for (FipDescriptor descriptor : message.findAll(FipDescriptor.MAC)) {
            macs.add(descriptor.asMac());
        }
        Frame reply = service.asLinkService();
        boolean accepted = ElsCommand.of(reply.payload()) == ElsCommand.LS_ACC;
        VnPort port = started.stream()
                .filter(each -> each.awaits(reply.header().oxId()))
                .findFirst()
                .orElse(null);
        if (port == null) {
            controller.drop(reply, Drop.UNKNOWN_EXCHANGE);
            return;
        }
        if (accepted && (macs.isEmpty() || macs.get(0).isMulticast() || byMac.containsKey(macs.get(0)))) {
            controller.drop(reply, Drop.MALFORMED);
            return;
        }
        boolean flogi = port == first && flogiReply.isRunning();
        if (flogi) {
            flogiReply.stop();
        }
        if (accepted) {
            if (flogi) {
                fcoePeer = macs.size() > 1 ? macs.get(1) : fcf.mac();
                LOG.info("logged in to the FCoE switch {} at {}", fcf.switchName(), fcf.mac());
            }
            byMac.put(macs.get(0), port);
        }
        port.onLoginReply(reply, accepted ? macs.get(0) : null);
        if (flogi && !accepted) {
            discovery.loginFailed();
        } else {
            sendLogins();
        }
    }

    private void onClearVirtualLinks(Advertisement fcf, FipMessage message) throws MalformedFrameException {
        FcoeController.requireAddressed(
                message.require(FipDescriptor.MAC).asMac().equals(fcf.mac())
                        && message.require(FipDescriptor.NAME).asName().equals(fcf.switchName()),
                "Clear Virtual Links for another switch");
        Set<FipDescriptor.VxPort> named = new HashSet<>();
        for (FipDescriptor descriptor : message.findAll(FipDescriptor.VX_PORT)) {
            named.add(descriptor.asVxPort());
        }
        List<VnPort> cleared =
                started.stream().filter(port -> named.contains(port.identity())).toList();
        // The FDISC logins depend on the FLOGI, so clearing its virtual link ends them all.
        if (named.isEmpty() || cleared.stream().anyMatch(port -> port == first)) {
            discovery.lose("it cleared the virtual links");
        } else {
            cleared.forEach(VnPort::down);
            cleared.forEach(VnPort::up);
        }
    }

    void release(MacAddress vnMac) {
        byMac.remove(vnMac);
        controller.plug().forget(vnMac);
    }

    MacAddress fcoePeer() {
        return requireNonNull(fcoePeer);
    }

    int maxPayloadBytes() {
        return settings.fcoeBytes() - FcoeFraming.OVERHEAD_BYTES;
    }

    private final class Receiver implements FcoeController.Owner, FcfDiscovery.Owner {
        @Override
        public boolean receivesAt(MacAddress destination) {
            return byMac.containsKey(destination);
        }

        @Override
        public void onFrame(EthernetHeader header, int tag, Frame frame) {
            if (header.source().equals(fcoePeer)) {
                requireNonNull(byMac.get(header.destination())).deliver(frame);
            } else {
                controller.drop(frame, Drop.MISADDRESSED);
            }
        }

        @Override
        public void onMessage(MacAddress source, int tag, FipMessage message) throws MalformedFrameException {
            switch (message.operation()) {
                case VLAN_NOTIFICATION -> discovery.onVlanNotification(message);
                case ADVERTISEMENT -> discovery.onAdvertisement(source, Advertisement.of(message));
                case LINK_REPLY -> onLinkReply(selectedAt(source), message);
                case CLEAR_VIRTUAL_LINKS -> onClearVirtualLinks(selectedAt(source), message);
                default -> controller.drops.increment(Drop.UNSUPPORTED);
            }
        }

        @Override
        public boolean hasLoginWith(Set<MacAddress> addresses) {
            Advertisement fcf = discovery.selected();
            return fcf != null && addresses.contains(fcf.mac());
        }

        private Advertisement selectedAt(MacAddress source) throws MalformedFrameException {
            Advertisement fcf = discovery.selected();
            FcoeController.requireAddressed(
                    fcf != null && fcf.mac().equals(source), "a message from another forwarder");
            return requireNonNull(fcf);
        }

        @Override
        public void onWritable() {
            started.forEach(port -> port.raise(new LinkEvent.Writable()));
        }

        @Override
        public void onGone(Set<MacAddress> addresses) {
            Advertisement fcf = discovery.selected();
            if (fcf != null && addresses.contains(fcf.mac())) {
                discovery.lose("the connection closed");
            }
        }

        @Override
        public void onSelected() {
            started.forEach(VnPort::up);
        }

        @Override
        public void onLost() {
            flogiReply.stop();
            first = null;
            started.forEach(VnPort::down);
        }
    }
}
