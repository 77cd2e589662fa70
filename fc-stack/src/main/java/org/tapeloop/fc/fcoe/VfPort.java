package org.tapeloop.fc.fcoe;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.els.LoginParameters;
import org.tapeloop.fc.ethernet.MacAddress;
import org.tapeloop.fc.ethernet.VlanTag;
import org.tapeloop.fc.fabric.FabricSwitch;
import org.tapeloop.fc.fabric.SwitchPort;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.frame.RCtl;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.link.LinkError;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.runtime.Counters;
import org.tapeloop.runtime.Scheduler;
import org.tapeloop.runtime.Timer;

/**
 * The forwarder's end of the virtual links to one ENode, which the switch uses as an F_Port's link. It learns of its
 * VN_Ports from the logins that the switch accepts, and lasts as long as one of them does.
 */
final class VfPort implements Link {
    private static final Logger LOG = LoggerFactory.getLogger(VfPort.class);

    private record VnPort(FipDescriptor.VxPort identity, Timer expiry) {}

    /** The FIP request being handled. The switch answers it before the call returns. */
    private record LinkRequest(int type, Frame frame) {}

    private final Fcf fcf;
    private final FcoeController controller;
    private final MacAddress enode;
    private final Scheduler scheduler;
    private final Timer expiry;
    private final Map<Integer, VnPort> vnPorts = new LinkedHashMap<>();
    private @Nullable SwitchPort switchPort;
    private @Nullable Listener listener;
    private @Nullable LinkRequest current;
    private @Nullable Runnable releaseHold;

    /** The VLAN tag of the ENode's last login. Everything that is sent to it bears the same. */
    private int tag = VlanTag.UNTAGGED;

    VfPort(Fcf fcf, FcoeController controller, MacAddress enode, Scheduler scheduler) {
        this.fcf = fcf;
        this.controller = controller;
        this.enode = enode;
        this.scheduler = scheduler;
        expiry = new Timer(scheduler);
    }

    MacAddress enode() {
        return enode;
    }

    int tag() {
        return tag;
    }

    List<Wwn> portNames() {
        return vnPorts.values().stream().map(port -> port.identity().portName()).toList();
    }

    void attachTo(FabricSwitch fabric) {
        switchPort = fabric.attach(this);
    }

    void onLinkRequest(int type, int requestTag, Frame frame) {
        tag = requestTag;
        keepAlive();
        current = new LinkRequest(type, frame.retain());
        try {
            requireNonNull(listener).onFrame(frame);
        } finally {
            current = null;
            frame.release();
        }
        if (vnPorts.isEmpty()) {
            requireNonNull(switchPort).detach();
        }
    }

    /**
     * Passes an FCoE frame to the switch. A fabric login or logout is dropped: it must come inside FIP, where the
     * bridges on the way can see it.
     */
    void onFrame(Frame frame) {
        if (frame.header().dId() == PortId.F_PORT
                && FipDescriptor.typeFor(ElsCommand.ofRequest(frame)) != FipDescriptor.NO_TYPE) {
            fcf.adviseOnLoginWithoutFip(enode, frame);
            controller.drop(frame, Drop.UNSUPPORTED);
        } else {
            requireNonNull(listener).onFrame(frame);
        }
    }

    @Override
    public void send(Frame frame) {
        FrameHeader header = frame.header();
        if (current != null && header.sId() == PortId.F_PORT && header.rCtl() == RCtl.ELS_REPLY) {
            reply(current, frame);
            frame.release();
        } else if (listener == null) {
            controller.drop(frame, Drop.LINK_DOWN);
        } else {
            controller.sendWithTag(frame, FcoeFraming.address(Fcf.FC_MAP, header.dId()), tag);
        }
    }

    private void reply(LinkRequest request, Frame reply) {
        int portId = reply.header().dId();
        List<FipDescriptor> descriptors = new ArrayList<>(List.of(FipDescriptor.linkService(request.type(), reply)));
        boolean login = request.type() != FipDescriptor.LOGO;
        boolean accepted = ElsCommand.of(reply.payload()) == ElsCommand.LS_ACC;
        if (accepted) {
            descriptors.add(FipDescriptor.mac(FcoeFraming.address(Fcf.FC_MAP, portId)));
            if (login) {
                add(request, portId);
            } else {
                remove(portId, "it logged out");
            }
        }
        controller.sendWithTag(
                new FipMessage(FipOperation.LINK_REPLY, login && accepted ? FipMessage.FPMA : 0, descriptors),
                enode,
                tag,
                0);
    }

    private void add(LinkRequest login, int portId) {
        Wwn portName;
        try {
            portName = LoginParameters.read(login.frame().payload()).portName();
        } catch (MalformedFrameException e) {
            throw new IllegalStateException("the switch accepted a login that it cannot have read", e);
        }
        for (int earlier : List.copyOf(vnPorts.keySet())) {
            if (earlier == portId || login.type() == FipDescriptor.FLOGI) {
                remove(earlier, "its ENode logged in anew");
            }
        }
        FipDescriptor.VxPort identity =
                new FipDescriptor.VxPort(FcoeFraming.address(Fcf.FC_MAP, portId), portId, portName);
        vnPorts.put(portId, new VnPort(identity, new Timer(scheduler)));
        fcf.bind(identity.mac(), this);
        keepAlive(identity);
        LOG.info("{} joined the fabric at {} from {}", portName, PortId.format(portId), enode);
    }

    private void remove(int portId, String why) {
        VnPort port = requireNonNull(vnPorts.remove(portId));
        port.expiry().stop();
        fcf.unbind(port.identity().mac());
        LOG.info("{} left the fabric: {}", port.identity().portName(), why);
    }

    void keepAlive() {
        expiry.start(FcoeController.lifetime(Fcf.FKA_ADV_PERIOD), () -> clear("its ENode's keep-alives stopped"));
    }

    /** False if there is no such VN_Port. */
    boolean keepAlive(FipDescriptor.VxPort identity) {
        VnPort port = vnPorts.get(identity.portId());
        if (port == null || !port.identity().equals(identity)) {
            return false;
        }
        port.expiry().start(FcoeController.lifetime(FcoeController.FKA_VN_PERIOD), () -> {
            fcf.sendClearVirtualLinks(enode, tag, List.of(identity));
            remove(identity.portId(), "its keep-alives stopped");
            requireNonNull(listener).onEvent(new LinkEvent.PeerLost(identity.portId()));
            if (vnPorts.isEmpty()) {
                requireNonNull(switchPort).detach();
            }
        });
        return true;
    }

    /** Ends every virtual link, and tells the ENode. */
    void clear(String why) {
        fcf.sendClearVirtualLinks(enode, tag, List.of());
        close(why);
    }

    void close(String why) {
        removeAll(why);
        requireNonNull(switchPort).detach();
    }

    private void removeAll(String why) {
        List.copyOf(vnPorts.keySet()).forEach(portId -> remove(portId, why));
    }

    void onWritable() {
        if (listener != null) {
            listener.onEvent(new LinkEvent.Writable());
        }
    }

    @Override
    public void start(Listener newListener) {
        listener = newListener;
    }

    @Override
    public void stop() {
        listener = null;
        expiry.stop();
        removeAll("its switch port was detached");
        fcf.remove(this);
    }

    @Override
    public boolean isWritable(int portId) {
        return controller.plug().isWritable(enode);
    }

    @Override
    public void setReceiving(boolean receiving) {
        if (!receiving && releaseHold == null) {
            releaseHold = fcf.hold(enode);
        } else if (receiving && releaseHold != null) {
            releaseHold.run();
            releaseHold = null;
        }
    }

    @Override
    public int maxPayloadBytes() {
        return fcf.maxPayloadBytes();
    }

    @Override
    public Counters<LinkError> errors() {
        return controller.errors;
    }
}
