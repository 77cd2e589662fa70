package org.tapeloop.appliance.simulator;

import io.netty.buffer.ByteBuf;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.tapeloop.fc.els.BasicReply;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.frame.Eof;
import org.tapeloop.fc.frame.FCtl;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.RCtl;
import org.tapeloop.fc.frame.Sof;
import org.tapeloop.fc.link.ForwardingLink;
import org.tapeloop.fc.link.Link;
import org.tapeloop.fc.link.LinkEvent;

/**
 * Makes the built-in initiator treat a rejected REC as a Linux driver does. The built-in one aborts the command after
 * any reject. bnx2fc sends no ABTS after explanation 17h, and qedf ignores every other reject. Both then send the
 * command again after 17h, which is {@link Host}'s part.
 */
final class DriverLink extends ForwardingLink {
    private static final int INVALID_OX_ID_RX_ID = 0x17;

    private final World world;
    private final Scenario.HostKind kind;

    /** The OX_ID that each open REC asks about, by its own. */
    private final Map<Integer, Integer> asked = new HashMap<>();

    private final Set<Integer> reportedLost = new HashSet<>();
    private Listener listener;

    DriverLink(World world, Link link, Scenario.HostKind kind) {
        super(link);
        this.world = world;
        this.kind = kind;
    }

    @Override
    public void start(Listener newListener) {
        listener = newListener;
        super.start(new Listener() {
            @Override
            public void onFrame(Frame frame) {
                if (isIgnored(frame)) {
                    frame.release();
                } else {
                    listener.onFrame(frame);
                }
            }

            @Override
            public void onEvent(LinkEvent event) {
                listener.onEvent(event);
            }
        });
    }

    private boolean isIgnored(Frame frame) {
        ByteBuf payload = frame.payload();
        Integer command = frame.header().rCtl() == RCtl.ELS_REPLY
                ? asked.remove(frame.header().oxId())
                : null;
        if (command == null || ElsCommand.of(payload) != ElsCommand.LS_RJT) {
            return false;
        }
        if (payload.getUnsignedByte(payload.readerIndex() + 6) == INVALID_OX_ID_RX_ID) {
            reportedLost.add(command);
            return false;
        }
        return kind == Scenario.HostKind.QEDF;
    }

    @Override
    public void send(Frame frame) {
        FrameHeader header = frame.header();
        if (header.has(FCtl.FIRST_SEQUENCE)) {
            asked.remove(header.oxId());
            reportedLost.remove(header.oxId());
        }
        if (ElsCommand.ofRequest(frame) == ElsCommand.REC) {
            asked.put(header.oxId(), frame.payload().slice().getUnsignedShort(8));
        }
        if (kind == Scenario.HostKind.BNX2FC && header.rCtl() == RCtl.ABTS && reportedLost.remove(header.oxId())) {
            frame.release();
            world.scheduler.execute(() -> listener.onFrame(localReject(header)));
        } else {
            super.send(frame);
        }
    }

    /** Ends the initiator's abort, of which the target hears nothing. */
    private static Frame localReject(FrameHeader abts) {
        int fCtl = FCtl.RESPONDER | FCtl.LAST_SEQUENCE | FCtl.END_SEQUENCE;
        return new Frame(
                Sof.I3,
                new FrameHeader(
                        RCtl.BA_RJT, abts.sId(), 0, abts.dId(), FcType.BLS, fCtl, 0, 0, 0, abts.oxId(), abts.rxId(), 0),
                BasicReply.unknownExchange(),
                Eof.T);
    }
}
