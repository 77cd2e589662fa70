package org.tapeloop.lab.fault;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.tapeloop.fc.auth.AuthCode;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.frame.FrameContent;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.lab.observe.Direction;
import org.tapeloop.lab.observe.FrameKind;
import org.tapeloop.scsi.sense.Sense;

/** A key of a rule. Its name is the same in YAML, in JSON and as an option of {@code tapeloop fault add}. */
public record Key<T>(String name, String label, String help, Function<String, T> reader) {
    private static final long MOST = 1_000_000_000;

    static final Key<String> PORT =
            new Key<>("port", "PORT", "Only this port: changer, drive0, ... or switch.", Values::canonical);
    static final Key<Wwn> INITIATOR = new Key<>("initiator", "WWPN", "Only this host.", Wwn::parse);
    public static final Key<Direction> DIRECTION =
            new Key<>("direction", "WAY", "from-host or to-host.", Values.choice(Direction.class));
    public static final Key<Set<FrameKind>> FRAME = new Key<>(
            "frame",
            "KINDS",
            "Any of " + Values.names(FrameKind.values()) + ".",
            Values.anyOf(Values.choice(FrameKind.class)));
    public static final Key<SequencePlace> POSITION = new Key<>(
            "position",
            "PLACE",
            "The first, a middle or the last frame of a sequence.",
            Values.choice(SequencePlace.class));
    public static final Key<Set<ElsCommand>> SERVICE = new Key<>(
            "service",
            "NAMES",
            "Link services such as plogi or rec, and their replies.",
            Values.anyOf(Values::service));
    public static final Key<Set<AuthCode>> MESSAGE = new Key<>(
            "message",
            "NAMES",
            "DH-CHAP messages: any of " + Values.names(AuthCode.values()) + ".",
            Values.anyOf(Values.choice(AuthCode.class)));
    public static final Key<Set<Integer>> OPCODE = new Key<>(
            "opcode",
            "CODES",
            "Commands such as write, move-medium or 1A (hexadecimal).",
            Values.anyOf(RuleOpcodes::parse));

    static final Key<Long> NTH =
            new Key<>("nth", "N", "Fires on the nth match (default: the first).", Values.number(1, MOST));
    static final Key<Long> EVERY = new Key<>("every", "N", "Fires on every nth match.", Values.number(1, MOST));
    static final Key<Double> PROBABILITY =
            new Key<>("probability", "P", "Fires by chance, such as 0.05 or 5%.", Values::probability);
    static final Key<Long> SEED = new Key<>("seed", "N", "Seeds the chance (default: 1).", Values.number(0, MOST));
    static final Key<Long> COUNT = new Key<>(
            "count",
            "N",
            "Stops after so many hits (default: 1, or never with every or probability).",
            Values.number(1, MOST));

    static final Key<Duration> DELAY =
            new Key<>("delay", "TIME", "How long a frame or a status is held.", Values::time);
    static final Key<Duration> DURATION = new Key<>("duration", "TIME", "How long the fault lasts.", Values::time);
    static final Key<Long> BYTES = new Key<>(
            "bytes",
            "N",
            "What truncate leaves of header, payload and CRC (default: half).",
            Values.number(0, FrameContent.MAX_BYTES));
    public static final Key<List<Integer>> LIP =
            new Key<>("lip", "LIP", Values.names(LipKind.values()) + ", or two bytes such as F8/F7.", LipKind::parse);
    static final Key<Integer> ALPA =
            new Key<>("alpa", "XX", "The AL_PA to move to (default: a free one).", Values::alpa);
    static final Key<Long> BITS =
            new Key<>("bits", "N", "How many bits to flip (default: 1).", Values.number(1, 1_000_000));
    static final Key<Long> NOTICES =
            new Key<>("notices", "N", "How many changes a storm reports (default: 50).", Values.number(1, 10_000));
    public static final Key<List<Integer>> REASON = new Key<>(
            "reason", "REASON", "Of an LS_RJT: a name, or codes such as 09/29 (default: busy).", Values::reason);
    static final Key<Wwn> NAME = new Key<>("name", "WWPN", "The impostor's port name.", Wwn::parse);
    static final Key<Sense> SENSE =
            new Key<>("sense", "K/ASC/ASCQ", "Sense in hexadecimal, such as 3/11/00.", Values::sense);
    static final Key<Sense> CODE =
            new Key<>("code", "ASC/ASCQ", "Of a unit attention (default: 29/00).", Values::attention);
    static final Key<Long> BLOCK =
            new Key<>("block", "N", "The bad block, as READ POSITION counts.", Values.number(0, 0xFFFF_FFFFL));
    static final Key<Set<Long>> FLAGS =
            new Key<>("flags", "FLAGS", "TapeAlert flags, 1 to 64, such as 3,20.", Values.anyOf(Values.number(1, 64)));

    static final List<Key<?>> FRAME_MATCHES = List.of(DIRECTION, FRAME, POSITION, SERVICE, MESSAGE, OPCODE);
    static final List<Key<?>> FIRING = List.of(NTH, EVERY, PROBABILITY, SEED, COUNT);

    public static final List<Key<?>> ALL = List.of(
            PORT,
            INITIATOR,
            DIRECTION,
            FRAME,
            POSITION,
            SERVICE,
            MESSAGE,
            OPCODE,
            NTH,
            EVERY,
            PROBABILITY,
            SEED,
            COUNT,
            DELAY,
            DURATION,
            BYTES,
            LIP,
            ALPA,
            BITS,
            NOTICES,
            REASON,
            NAME,
            SENSE,
            CODE,
            BLOCK,
            FLAGS);
}
