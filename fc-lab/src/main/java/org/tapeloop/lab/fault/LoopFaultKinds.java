package org.tapeloop.lab.fault;

import static java.util.Objects.requireNonNull;

import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.tapeloop.fc.loop.Alpa;
import org.tapeloop.fc.loop.Lip;
import org.tapeloop.fc.loop.LoopPort;
import org.tapeloop.lab.TopologyKind;
import org.tapeloop.lab.observe.Direction;

/** The faults of an arbitrated loop. */
final class LoopFaultKinds {
    private LoopFaultKinds() {}

    private abstract static class LoopFault extends EventFault {
        LoopFault(String name, String effect, RuleKey<?>... settings) {
            super(name, effect, settings);
        }

        @Override
        public Set<TopologyKind> topologies() {
            return WITH_LOOP;
        }

        @Override
        boolean actsOnEveryPort() {
            return false;
        }
    }

    static final class SendLip extends LoopFault {
        private static final RuleKey<List<Integer>> LIP = new RuleKey<>(
                "lip",
                "LIP",
                ValueParsers.names(LipKind.values()) + ", or two bytes such as F8/F7.",
                LipKind::parse,
                LipKind.values());

        SendLip() {
            super("lip", "initializes the loop", LIP);
        }

        /** A reset LIP does not reset the port that sends it, so another of the library's ports sends that one. */
        @Override
        Stream<Runnable> actions(EventTarget target) {
            List<Integer> bytes = target.rule().get(LIP, LipKind.REINITIALIZE.bytes());
            FaultyPort struck = target.port();
            boolean reset = bytes.get(0) != Lip.F7 && bytes.get(0) != Lip.F8;
            Stream<FaultyPort> senders =
                    reset ? target.faults().ports().stream().filter(port -> port != struck) : Stream.of(struck);
            return senders.filter(sender -> isOnLoop(sender, target.network()) && isOnLoop(struck, target.network()))
                    .limit(1)
                    .map(sender -> () -> send(bytes, loopPort(sender), loopPort(struck)));
        }

        private static void send(List<Integer> bytes, LoopPort sender, LoopPort struck) {
            sender.initializeLoop(
                    bytes.get(0) == LipKind.STRUCK_PORT ? struck.alpa() : bytes.get(0),
                    bytes.get(1) == LipKind.SENDER ? sender.alpa() : bytes.get(1));
        }
    }

    static final class AlpaChange extends LoopFault {
        private static final RuleKey<Integer> ALPA =
                new RuleKey<>("alpa", "XX", "The AL_PA to move to (default: a free one).", AlpaChange::parseAlpa);

        AlpaChange() {
            super("alpa-change", "moves a port to another AL_PA", ALPA);
        }

        private static int parseAlpa(String text) {
            List<Integer> bytes = ValueParsers.hexBytes(text, 1);
            if (bytes.isEmpty() || bytes.get(0) == Alpa.FL_PORT || !Alpa.isValid(bytes.get(0))) {
                throw new IllegalArgumentException(
                        "'" + text + "' is not an AL_PA, such as 01, 02, 04, 08, 0F, E8 or EF");
            }
            return bytes.get(0);
        }

        @Override
        Stream<Runnable> actions(EventTarget target) {
            Integer asked = target.rule().find(ALPA);
            FaultyPort port = target.port();
            Set<Integer> taken = new HashSet<>(Set.of(Alpa.FL_PORT));
            target.network().hub().snapshot().forEach(slot -> taken.addAll(slot.alpas()));
            return (asked == null ? Alpa.ALL.stream().sorted(Comparator.reverseOrder()) : Stream.of(asked))
                    .filter(alpa -> isOnLoop(port, target.network()) && !taken.contains(alpa))
                    .limit(1)
                    .map(alpa -> () -> {
                        loopPort(port).requestAlpa(alpa);
                        loopPort(port).initializeLoop(Lip.F7, Lip.F7);
                    });
        }
    }

    static final class BitErrors extends LoopFault {
        private static final RuleKey<Long> BITS =
                new RuleKey<>("bits", "N", "How many bits to flip (default: 1).", ValueParsers.number(1, 1_000_000));

        BitErrors() {
            super("bit-errors", "flips bits on a fibre", BITS);
        }

        @Override
        Stream<Runnable> actions(EventTarget target) {
            Direction direction = target.rule().get(RuleKey.DIRECTION, Direction.TO_HOST);
            long bits = target.rule().get(BITS, 1L);
            return fibres(target).map(fibre -> () -> fibre.flip(direction, bits, target.armed()::hasEnded));
        }

        /** The host's own fibre, or the FL_Port's for a host beyond the switch. With no host, every fibre. */
        private static Stream<NoisyFibre> fibres(EventTarget target) {
            Faults faults = target.faults();
            Optional<Integer> alpa = Optional.ofNullable(target.host())
                    .flatMap(faults.hosts()::find)
                    .map(host -> faults.isOnLoop(host) ? host.portId() & 0xFF : Alpa.FL_PORT);
            return target.network().hub().snapshot().stream()
                    .filter(slot -> target.host() == null
                            || alpa.filter(slot.alpas()::contains).isPresent())
                    .flatMap(slot -> Stream.ofNullable(target.network().fibre(slot.name())));
        }
    }

    static final class Bypass extends LoopFault {
        Bypass() {
            super("bypass", "has the hub bypass a port for a while", RuleKey.DURATION);
        }

        @Override
        boolean actsOnEveryPort() {
            return true;
        }

        @Override
        Stream<Runnable> actions(EventTarget target) {
            FaultyNetwork network = target.network();
            return target.forDuration(
                    () -> network.bypass(target.port(), true), () -> network.bypass(target.port(), false));
        }
    }

    private static boolean isOnLoop(FaultyPort port, FaultyNetwork network) {
        return port.port().loop() != null
                && !network.isBypassed(port)
                && loopPort(port).alpa() != Alpa.NONE;
    }

    private static LoopPort loopPort(FaultyPort port) {
        return requireNonNull(port.link.loopPort());
    }
}
