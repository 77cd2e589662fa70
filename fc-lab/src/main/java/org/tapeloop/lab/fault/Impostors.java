package org.tapeloop.lab.fault;

import io.netty.buffer.ByteBuf;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.lab.observe.FrameKind;
import org.tapeloop.lab.observe.ObservedFrame;

/**
 * Puts another port name where a host would read the true one: in a port's logins and its answers to ADISC and PDISC,
 * and in the name server's answers. The port itself knows nothing of it.
 */
final class Impostors {
    private static final long LOOKALIKE_BITS = 0xF0_0000;
    private static final Set<ElsCommand> NAMING =
            EnumSet.of(ElsCommand.FLOGI, ElsCommand.PLOGI, ElsCommand.PDISC, ElsCommand.ADISC);

    /** A port's name at an index of a payload. */
    private record Mention(FaultyPort port, int at) {}

    private record Deception(ArmedRule rule, FaultyPort port, int hostId) {}

    private final Faults faults;
    private final Set<Deception> deceptions = new HashSet<>();

    Impostors(Faults faults) {
        this.faults = faults;
    }

    boolean matches(Rule rule, ObservedFrame observed) {
        return !mentions(rule, observed).isEmpty() && faults.canHold();
    }

    private List<Mention> mentions(Rule rule, ObservedFrame observed) {
        if (observed.isFromHost()
                || (observed.kind() != FrameKind.CT_REPLY && !NAMING.contains(observed.service()))
                || !rule.allows(Key.SERVICE, services -> services.contains(observed.service()))) {
            return List.of();
        }
        ByteBuf payload = observed.frame().payload();
        List<Mention> mentions = new ArrayList<>();
        for (FaultyPort port : faults.ports()) {
            for (int at = payload.readerIndex(); at + Long.BYTES <= payload.writerIndex(); at += Integer.BYTES) {
                if (payload.getLong(at) == port.portName.bits() && rule.covers(port.label, observed.host())) {
                    mentions.add(new Mention(port, at));
                }
            }
        }
        return mentions;
    }

    /** Changes the payload in place: that of a link service or a name server's answer is made for the one frame. */
    Frame disguise(ArmedRule armed, ObservedFrame observed) {
        Duration duration = armed.rule().find(Key.DURATION);
        if (armed.hits() == 0 && duration != null) {
            armed.hold(faults.scheduler(), duration, armed::end);
        }
        for (Mention mention : mentions(armed.rule(), observed)) {
            Wwn lookalike = new Wwn(mention.port.portName.bits() ^ LOOKALIKE_BITS);
            observed.frame()
                    .payload()
                    .setLong(mention.at, armed.rule().get(Key.NAME, lookalike).bits());
            remember(new Deception(armed, mention.port, observed.hostId()));
        }
        return observed.frame();
    }

    /** When the impostor goes, whoever has met it is logged out, and so meets the true port again. */
    private void remember(Deception deception) {
        if (deceptions.add(deception)) {
            deception.rule.hold(faults.scheduler(), null, () -> {
                deceptions.remove(deception);
                deception.port.logOut(deception.hostId);
            });
        }
    }
}
