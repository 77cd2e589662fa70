package org.tapeloop.lab.fault;

import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.tapeloop.fc.auth.AuthCode;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.lab.observe.Direction;
import org.tapeloop.lab.observe.FrameKind;
import org.tapeloop.text.Choices;

/**
 * A key of a rule. Its name is the same in YAML, in JSON and as an option of {@code tapeloop fault add}. The keys here
 * are shared by several kinds of fault. A key that only one kind takes is declared in that kind.
 *
 * @param label stands for the value in the help
 * @param parser throws IllegalArgumentException for a value that is not valid
 * @param choices the values that have names, for a form to offer
 */
public record RuleKey<T>(String name, String label, String help, Function<String, T> parser, List<String> choices) {
    private static final long MAX_COUNT = 1_000_000_000;

    private static final ElsCommand[] LINK_SERVICES = EnumSet.complementOf(
                    EnumSet.of(ElsCommand.LS_ACC, ElsCommand.LS_RJT, ElsCommand.UNKNOWN))
            .toArray(ElsCommand[]::new);

    static final RuleKey<String> PORT =
            new RuleKey<>("port", "PORT", "Only this port: changer, drive0, ... or switch.", Choices::canonical);
    static final RuleKey<Wwn> INITIATOR = new RuleKey<>("initiator", "WWPN", "Only this host.", Wwn::parse);

    static final RuleKey<Direction> DIRECTION = new RuleKey<>(
            "direction", "WAY", "from-host or to-host.", ValueParsers.choice(Direction.class), Direction.values());
    static final RuleKey<Set<FrameKind>> FRAME = new RuleKey<>(
            "frame",
            "KINDS",
            "Any of " + ValueParsers.names(FrameKind.values()) + ".",
            ValueParsers.anyOf(ValueParsers.choice(FrameKind.class)),
            FrameKind.values());
    static final RuleKey<SequencePlace> POSITION = new RuleKey<>(
            "position",
            "PLACE",
            "The first, a middle or the last frame of a sequence.",
            ValueParsers.choice(SequencePlace.class),
            SequencePlace.values());
    static final RuleKey<Set<ElsCommand>> SERVICE = new RuleKey<>(
            "service",
            "NAMES",
            "Link services such as plogi or rec, and their replies.",
            ValueParsers.anyOf(ValueParsers.oneOf(LINK_SERVICES)),
            LINK_SERVICES);
    static final RuleKey<Set<AuthCode>> MESSAGE = new RuleKey<>(
            "message",
            "NAMES",
            "DH-CHAP messages: any of " + ValueParsers.names(AuthCode.values()) + ".",
            ValueParsers.anyOf(ValueParsers.choice(AuthCode.class)),
            AuthCode.values());
    static final RuleKey<Set<Integer>> OPCODE = new RuleKey<>(
            "opcode",
            "CODES",
            "Commands such as write, move-medium or 1A (hexadecimal).",
            ValueParsers.anyOf(RuleOpcodes::parse),
            RuleOpcodes.NAMED);

    static final RuleKey<Long> NTH = new RuleKey<>(
            "nth", "N", "Fires on the nth match (default: the first).", ValueParsers.number(1, MAX_COUNT));
    static final RuleKey<Long> EVERY =
            new RuleKey<>("every", "N", "Fires on every nth match.", ValueParsers.number(1, MAX_COUNT));
    static final RuleKey<Double> PROBABILITY =
            new RuleKey<>("probability", "P", "Fires by chance, such as 0.05 or 5%.", ValueParsers::probability);
    static final RuleKey<Long> SEED =
            new RuleKey<>("seed", "N", "Seeds the chance (default: 1).", ValueParsers.number(0, MAX_COUNT));
    static final RuleKey<Long> COUNT = new RuleKey<>(
            "count",
            "N",
            "Stops after so many hits (default: 1, or never with every or probability).",
            ValueParsers.number(1, MAX_COUNT));

    static final RuleKey<Duration> DELAY =
            new RuleKey<>("delay", "TIME", "How long a frame or a status is held.", ValueParsers::time);
    static final RuleKey<Duration> DURATION =
            new RuleKey<>("duration", "TIME", "How long the fault lasts.", ValueParsers::time);

    /** The keys that limit a rule to one port or one host. */
    static final List<RuleKey<?>> SCOPE = List.of(PORT, INITIATOR);

    /** The keys that choose which frames a rule matches. */
    static final List<RuleKey<?>> FRAME_SELECTORS = List.of(DIRECTION, FRAME, POSITION, SERVICE, MESSAGE, OPCODE);

    /** The keys that choose which of its matches a rule fires on. */
    static final List<RuleKey<?>> FIRING = List.of(NTH, EVERY, PROBABILITY, SEED, COUNT);

    static final List<RuleKey<?>> SHARED = Stream.of(
                    SCOPE, FRAME_SELECTORS, FIRING, List.<RuleKey<?>>of(DELAY, DURATION))
            .flatMap(List::stream)
            .toList();

    RuleKey(String name, String label, String help, Function<String, T> parser, Enum<?>... choices) {
        this(name, label, help, parser, Stream.of(choices).map(Choices::nameOf).toList());
    }
}
