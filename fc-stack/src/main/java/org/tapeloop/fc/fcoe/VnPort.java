package org.tapeloop.fc.fcoe;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.els.LoginParameters;
import org.tapeloop.fc.ethernet.MacAddress;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.PortId;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.link.LinkError;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.runtime.Counters;
import org.tapeloop.runtime.Scheduler;
import org.tapeloop.runtime.Timer;

/** One port's virtual link through an {@link Enode}. It is up while the ENode has a forwarder. */
final class VnPort implements Link {
    /**
     * The login offers the parameters that Linux offers, with the port's own names and frame size. FCoE switches are
     * not tested with ports as old as the L700's, and a virtual link has no credit.
     */
    private static final int VERSIONS = 0x2020;

    private static final int BB_CREDIT = 10;
    private static final int MULTIPLE_N_PORT_IDS = 0x8000;
    private static final int UNSENT = -1;

    /** A FLOGI of the port's that awaits its reply. */
    private record Login(int oxId, LoginParameters offered) {}

    private final Enode enode;
    private final FcoeController controller;
    private final FcfDiscovery discovery;
    private final Timer keepAlive;
    private @Nullable Listener listener;
    private boolean up;
    private @Nullable Login login;
    private int sentOxId = UNSENT;
    private FipDescriptor.@Nullable VxPort identity;

    VnPort(Enode enode, FcoeController controller, FcfDiscovery discovery, Scheduler scheduler) {
        this.enode = enode;
        this.controller = controller;
        this.discovery = discovery;
        keepAlive = new Timer(scheduler);
    }

    @Override
    public void start(Listener newListener) {
        listener = newListener;
        enode.start(this);
    }

    /** The ENode stays on the segment, so only a LOGO tells the switch that this port has gone. */
    @Override
    public void stop() {
        listener = null;
        up = false;
        enode.stop(this);
    }

    void up() {
        if (!up && listener != null) {
            up = true;
            raise(new LinkEvent.FabricUp());
        }
    }

    void down() {
        reset();
        if (up) {
            up = false;
            raise(new LinkEvent.Down());
        }
    }

    void reset() {
        keepAlive.stop();
        login = null;
        sentOxId = UNSENT;
        if (identity != null) {
            enode.release(identity.mac());
            identity = null;
        }
    }

    @Override
    public void send(Frame frame) {
        if (up && frame.header().dId() == PortId.F_PORT && ElsCommand.ofRequest(frame) == ElsCommand.FLOGI) {
            logIn(frame);
        } else if (identity != null) {
            controller.send(frame, enode.fcoePeer(), identity.mac());
        } else {
            controller.drop(frame, Drop.LINK_DOWN);
        }
    }

    private void logIn(Frame flogi) {
        reset();
        try {
            login = new Login(flogi.header().oxId(), LoginParameters.read(flogi.payload()));
            enode.sendLogins();
        } catch (MalformedFrameException e) {
            controller.drops.increment(e.reason());
        } finally {
            flogi.release();
        }
    }

    boolean hasUnsentLogin() {
        return login != null && sentOxId == UNSENT;
    }

    ByteBuf loginPayload(ElsCommand command) {
        LoginParameters offered = requireNonNull(login).offered();
        int features = command == ElsCommand.FLOGI ? MULTIPLE_N_PORT_IDS : 0;
        int options = LoginParameters.Class3.VALID | LoginParameters.Class3.SEQUENTIAL_DELIVERY;
        return new LoginParameters(
                        new LoginParameters.Common(
                                VERSIONS, BB_CREDIT, features, offered.common().receiveBytes(), 0, 0),
                        offered.portName(),
                        offered.nodeName(),
                        new LoginParameters.Class3(options, 0, 0, 0, 0))
                .encode(command);
    }

    void loginSent(int oxId) {
        sentOxId = oxId;
    }

    boolean awaits(int oxId) {
        return sentOxId == oxId;
    }

    /** Whether the switch has, or is about to have, a login of this port. */
    boolean isInFabric() {
        return identity != null || sentOxId != UNSENT;
    }

    /** Takes the reply, and hands it to the port as that of its own FLOGI. A reject grants no address. */
    void onLoginReply(Frame reply, @Nullable MacAddress granted) {
        Login asked = requireNonNull(login);
        FrameHeader h = reply.header();
        reset();
        if (granted != null) {
            identity =
                    new FipDescriptor.VxPort(granted, h.dId(), asked.offered().portName());
            keepAliveLater();
        }
        FrameHeader restored = new FrameHeader(
                h.rCtl(),
                h.dId(),
                h.csCtl(),
                h.sId(),
                h.type(),
                h.fCtl(),
                h.seqId(),
                h.dfCtl(),
                h.seqCnt(),
                asked.oxId(),
                h.rxId(),
                h.parameter());
        deliver(new Frame(reply.sof(), restored, reply.payload(), reply.eof()));
    }

    private void keepAliveLater() {
        keepAlive.start(FcoeController.FKA_VN_PERIOD, () -> {
            discovery.sendKeepAlive(identity);
            keepAliveLater();
        });
    }

    FipDescriptor.@Nullable VxPort identity() {
        return identity;
    }

    void deliver(Frame frame) {
        requireNonNull(listener).onFrame(frame);
    }

    void raise(LinkEvent event) {
        if (listener != null) {
            listener.onEvent(event);
        }
    }

    @Override
    public boolean isWritable(int portId) {
        return identity == null || controller.plug().isWritable(enode.fcoePeer());
    }

    @Override
    public int maxPayloadBytes() {
        return enode.maxPayloadBytes();
    }

    @Override
    public Counters<LinkError> errors() {
        return controller.errors;
    }
}
