package org.tapeloop.lab.fault;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.els.LsRjt;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Eof;
import org.tapeloop.fc.frame.FCtl;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameContent;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.MalformedFrameException;
import org.tapeloop.fc.frame.RCtl;
import org.tapeloop.fc.frame.Sof;
import org.tapeloop.lab.observe.AuthFrames;
import org.tapeloop.lab.observe.Direction;
import org.tapeloop.lab.observe.FrameKind;
import org.tapeloop.lab.observe.ObservedFrame;
import org.tapeloop.scsi.sam.Lun;

/** Carries out the rules that strike frames on one link. Of those that fire on a frame, the oldest has it. */
final class FrameFaults {
    private static final Duration REORDER_LIMIT = Duration.ofSeconds(1);
    private static final List<Integer> BUSY = List.of(LsRjt.BUSY.reason(), LsRjt.BUSY.explanation());

    /** A frame that waits for the next one between the same ports. */
    private record Swap(Direction direction, int hostId) {}

    private final FaultyLink link;
    private final Faults faults;
    private final Map<Swap, ArmedRule.Kept> swaps = new HashMap<>();
    private final Impostors impostors;

    /** Counts the commands and aborts that have arrived. */
    private long changesOfMind;

    FrameFaults(FaultyLink link, Faults faults) {
        this.link = link;
        this.faults = faults;
        impostors = faults.impostors();
    }

    /** Takes the frame. */
    void handle(ObservedFrame observed) {
        if (observed.isFromHost() && (observed.kind() == FrameKind.FCP_CMND || observed.kind() == FrameKind.ABTS)) {
            changesOfMind++;
        }
        ArmedRule.Kept overtaken =
                swaps.isEmpty() ? null : swaps.remove(new Swap(observed.direction(), observed.hostId()));
        ArmedRule striking = faults.firing(
                FaultKind.Layer.FRAME,
                rule -> rule.kind() == FaultKind.IMPOSTOR
                        ? impostors.matches(rule, observed)
                        : rule.matches(observed) && canStrike(rule, observed));
        ObservedFrame outcome = striking == null ? observed : altered(striking, observed);
        faults.report(
                observed.isFromHost() ? observed : outcome,
                striking == null ? ObservedFrame.Fate.PASSED : fateUnder(striking.kind()));
        // Events are chosen first, so that a rule which this hit arms does not meet the same frame.
        if (!link.isAtSwitch()) {
            faults.events().onFrame(observed);
        }
        if (striking == null) {
            link.forward(observed);
        } else {
            faults.hit(striking, observed.port(), observed.command());
            strike(striking, outcome);
        }
        if (overtaken != null) {
            overtaken.release();
        }
    }

    private boolean canStrike(Rule rule, ObservedFrame observed) {
        return switch (rule.kind()) {
            case REJECT, IGNORE -> observed.isFromHost() && observed.kind() == FrameKind.LS_REQUEST;

            case DELAY, REORDER -> faults.canHold();
            case WRONG_SECRET -> AuthFrames.hasResponse(observed.frame());
            case DUPLICATE -> !movesMedium(observed);
            case TRUNCATE ->
                !mayBeInsideFip(observed)
                        && rule.allows(Key.BYTES, bytes -> bytes < FrameContent.length(observed.frame()));
            case BAD_CRC, EOFA -> !mayBeInsideFip(observed);
            default -> true;
        };
    }

    /** Run twice, or after its host has gone on to something else, such a command could ruin a tape. */
    private boolean movesMedium(ObservedFrame observed) {
        ObservedFrame.Command command = observed.command();
        if (observed.kind() != FrameKind.FCP_CMND || command == null || link.isAtSwitch()) {
            return false;
        }
        ByteBuf payload = observed.frame().payload();
        return faults.port(observed.port())
                .device()
                .movesMedium(new Lun(payload.getLong(payload.readerIndex())), command.cdb());
    }

    /** There a frame has neither CRC nor delimiters to damage. */
    private boolean mayBeInsideFip(ObservedFrame observed) {
        ElsCommand service = observed.service();
        return link.loopPort() == null
                && (service == ElsCommand.FLOGI || service == ElsCommand.FDISC || service == ElsCommand.LOGO);
    }

    private static ObservedFrame.Fate fateUnder(FaultKind kind) {
        return switch (kind) {
            case DROP, IGNORE -> ObservedFrame.Fate.LOST;
            case DELAY, REORDER -> ObservedFrame.Fate.HELD;
            case TRUNCATE, BAD_CRC, EOFA -> ObservedFrame.Fate.DAMAGED;
            default -> ObservedFrame.Fate.PASSED;
        };
    }

    /** The frame as the rule leaves it, with the same payload buffer. */
    private ObservedFrame altered(ArmedRule armed, ObservedFrame observed) {
        Rule rule = armed.rule();
        Frame frame = observed.frame();
        return observed.with(
                switch (rule.kind()) {
                    case TRUNCATE ->
                        frame.with(Frame.Damage.cutTo(rule.get(Key.BYTES, FrameContent.length(frame) / 2L)
                                .intValue()));
                    case BAD_CRC -> frame.with(Frame.Damage.BAD_CRC);
                    case EOFA -> new Frame(frame.sof(), frame.header(), frame.payload(), Eof.A);
                    case IMPOSTOR -> impostors.disguise(armed, observed);
                    case WRONG_SECRET -> AuthFrames.spoilResponse(frame);
                    default -> frame;
                });
    }

    private void strike(ArmedRule armed, ObservedFrame observed) {
        Rule rule = armed.rule();
        switch (rule.kind()) {
            case DROP, IGNORE -> observed.frame().release();
            case DELAY -> hold(armed, observed, rule.require(Key.DELAY));
            case REORDER -> {
                Swap swap = new Swap(observed.direction(), observed.hostId());
                swaps.put(swap, hold(armed, observed, rule.get(Key.DELAY, REORDER_LIMIT)));
            }
            case DUPLICATE -> {
                observed.frame().retain();
                link.forward(observed);
                passLate(observed);
            }
            case REJECT -> reject(observed, rule.get(Key.REASON, BUSY));
            case IMPOSTOR, WRONG_SECRET -> link.forward(observed);
            default -> passDamaged(observed);
        }
    }

    private ArmedRule.Kept hold(ArmedRule armed, ObservedFrame observed, Duration time) {
        int generation = link.generation();
        long heldAt = changesOfMind;
        return armed.hold(faults.scheduler(), time, () -> {
            swaps.values().removeIf(ArmedRule.Kept::isReleased);
            if (generation != link.generation()) {
                link.drop(observed.frame(), Drop.LINK_DOWN);
            } else if (heldAt != changesOfMind && movesMedium(observed)) {
                observed.frame().release();
            } else {
                passLate(observed);
            }
        });
    }

    /** For a frame that watchers have seen once. They see again what goes on the wire only now. */
    private void passLate(ObservedFrame observed) {
        if (!observed.isFromHost()) {
            faults.report(observed, ObservedFrame.Fate.PASSED);
        }
        link.forward(observed);
    }

    /** A frame from a host is put through the check that every medium makes, which counts it as it would real damage. */
    private void passDamaged(ObservedFrame observed) {
        if (!observed.isFromHost()) {
            link.forward(observed);
            return;
        }
        Frame frame = observed.frame();
        ByteBuf content = Unpooled.buffer(FrameContent.MAX_BYTES);
        FrameContent.write(frame, content);
        try {
            Frame undetected = FrameContent.read(frame.sof(), content, 0, content.readableBytes(), frame.eof());
            frame.release();
            link.forward(observed.with(undetected));
        } catch (MalformedFrameException e) {
            link.drop(frame, e.reason());
        } finally {
            content.release();
        }
    }

    private void reject(ObservedFrame request, List<Integer> reason) {
        FrameHeader asked = request.frame().header();
        request.frame().release();
        FrameHeader header = new FrameHeader(
                asked.rCtl() == RCtl.ELS_REQUEST ? RCtl.ELS_REPLY : RCtl.FC4_LS_REPLY,
                asked.sId(),
                0,
                asked.dId(),
                asked.type(),
                FCtl.RESPONDER | FCtl.LAST_SEQUENCE | FCtl.END_SEQUENCE | FCtl.SEQUENCE_INITIATIVE,
                0,
                0,
                0,
                asked.oxId(),
                FrameHeader.UNASSIGNED,
                0);
        ByteBuf payload = ElsCommand.LS_RJT.payload().writeInt(reason.get(0) << 16 | reason.get(1) << 8);
        passLate(new ObservedFrame(
                request.port(),
                Direction.TO_HOST,
                request.host(),
                FrameKind.LS_RJT,
                request.service(),
                request.command(),
                new Frame(Sof.I3, header, payload, Eof.T)));
    }
}
