package org.tapeloop.lab.fault;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.coding.ByteStream;
import org.tapeloop.fc.fabric.FabricSwitch;
import org.tapeloop.fc.fcoe.Fcf;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.loop.Alpa;
import org.tapeloop.fc.loop.Lip;
import org.tapeloop.fc.loop.LoopPort;
import org.tapeloop.fc.loop.hub.Hub;
import org.tapeloop.fc.port.Authentication;
import org.tapeloop.fc.port.RemotePort;
import org.tapeloop.lab.observe.Direction;
import org.tapeloop.lab.observe.ObservedFrame;

/** Carries out the rules that disturb a port, the loop or the fabric, at once or when a frame sets them off. */
final class Events {
    private static final Duration LASTING = Duration.ofSeconds(1);
    private static final Duration REST = Duration.ofMillis(10);

    /** Longer than the switch gathers changes for, so that each makes an RSCN if the host keeps up. */
    private static final Duration STORM_PACE = Duration.ofMillis(20);

    private final Faults faults;
    private final Map<String, NoisyFibre> fibres = new HashMap<>();
    private @Nullable Hub hub;
    private @Nullable FabricSwitch fabric;
    private @Nullable Fcf forwarder;

    Events(Faults faults) {
        this.faults = faults;
    }

    void attach(Hub loop) {
        hub = loop;
    }

    void attach(FabricSwitch builtIn, Fcf itsForwarder) {
        fabric = builtIn;
        forwarder = itsForwarder;
    }

    boolean hasSwitch() {
        return fabric != null;
    }

    ByteStream wrap(String name, ByteStream stream) {
        NoisyFibre fibre = new NoisyFibre(stream, () -> fibres.remove(name));
        fibres.put(name, fibre);
        return fibre;
    }

    /** The event follows the frame, in a task of its own: a link must not stop in the middle of a delivery. */
    void onFrame(ObservedFrame observed) {
        ArmedRule armed = faults.firing(FaultKind.Layer.EVENT, rule -> rule.matches(observed) && faults.canHold());
        if (armed == null) {
            return;
        }
        armed.resting = true;
        ObservedFrame.Command command = observed.command();
        List<FaultyPort> port = List.of(faults.port(observed.port()));
        faults.scheduler().execute(() -> {
            armed.hold(faults.scheduler(), REST, () -> armed.resting = false);
            fire(armed, port, observed.host(), command);
        });
    }

    /** For a rule that waits for no frame. */
    void fireNow(ArmedRule armed) {
        Wwn host = armed.rule().find(Key.INITIATOR);
        List<FaultyPort> ports = faults.ports().stream()
                .filter(port -> armed.rule().covers(port.label, host))
                .toList();
        fire(armed, ports, host, null);
    }

    /** It is a hit only if there is something to do. */
    private void fire(
            ArmedRule armed, List<FaultyPort> ports, @Nullable Wwn host, ObservedFrame.@Nullable Command command) {
        boolean everyPort = switch (armed.kind()) {
            case LIP, ALPA_CHANGE, BIT_ERRORS, CLEAR_VIRTUAL_LINKS -> false;
            default -> true;
        };
        List<Runnable> effects = ports.stream()
                .limit(everyPort ? ports.size() : 1)
                .flatMap(port -> effects(armed, port, host))
                .toList();
        if (!effects.isEmpty() && !armed.hasEnded()) {
            faults.hit(armed, ports.get(0).label, command);
            effects.forEach(Runnable::run);
        }
    }

    private Stream<Runnable> effects(ArmedRule armed, FaultyPort port, @Nullable Wwn host) {
        Rule rule = armed.rule();
        return switch (rule.kind()) {
            case LIP -> lip(rule.get(Key.LIP, LipKind.parse("reinitialize")), port);
            case ALPA_CHANGE -> changeAddress(rule.find(Key.ALPA), port);
            case BIT_ERRORS -> fibresTo(host).map(fibre -> () -> addNoise(armed, fibre));
            case LOSS_OF_SIGNAL -> lasting(armed, port.link::darken, port.link::lighten);
            case WITHHOLD_CREDIT ->
                lasting(armed, () -> port.link.withholdCredit(true), () -> port.link.withholdCredit(false));
            case BYPASS -> lasting(armed, () -> bypass(port, 1), () -> bypass(port, -1));
            case POWER_CYCLE ->
                lasting(
                        armed,
                        () -> {
                            port.link.darken();
                            port.target().powerCycle();
                        },
                        port.link::lighten);
            case CLEAR_VIRTUAL_LINKS ->
                requireNonNull(forwarder).virtualLinks().stream()
                        .filter(name -> host == null || name.equals(host))
                        .map(name -> () -> requireNonNull(forwarder).clearVirtualLinks(name));
            case RSCN_STORM -> Stream.of(() -> storm(armed, port, host, rule.get(Key.NOTICES, 50L)));
            case LOGO -> logins(port, host).map(login -> () -> port.logOut(login.portId()));
            case REAUTHENTICATE ->
                logins(port, host)
                        .filter(login -> login.authentication() != Authentication.NONE)
                        .map(login -> () -> port.port().logins().reauthenticate(login));
            case PRLO -> logins(port, host).map(login -> () -> port.endProcessLogin(login));
            default -> throw new IllegalStateException(rule.kind() + " is not an event");
        };
    }

    private static Stream<RemotePort> logins(FaultyPort port, @Nullable Wwn host) {
        return port.port().logins().all().stream()
                .filter(login -> host == null || login.portName().equals(host));
    }

    private Stream<Runnable> lasting(ArmedRule armed, Runnable begin, Runnable undo) {
        return Stream.of(() -> {
            begin.run();
            armed.hold(faults.scheduler(), armed.rule().get(Key.DURATION, LASTING), undo);
        });
    }

    private void bypass(FaultyPort port, int change) {
        port.bypasses += change;
        requireNonNull(hub).setBypassed(port.label, port.bypasses > 0);
    }

    /** A reset spares its sender, so another of the library's ports sends it. */
    private Stream<Runnable> lip(List<Integer> bytes, FaultyPort struck) {
        boolean reset = bytes.get(0) != Lip.F7 && bytes.get(0) != Lip.F8;
        Stream<FaultyPort> senders = reset ? faults.ports().stream().filter(port -> port != struck) : Stream.of(struck);
        return senders.filter(sender -> isOnLoop(sender) && isOnLoop(struck))
                .limit(1)
                .map(sender -> () -> {
                    LoopPort from = loopPort(sender);
                    from.initializeLoop(
                            bytes.get(0) == LipKind.STRUCK_PORT
                                    ? loopPort(struck).alpa()
                                    : bytes.get(0),
                            bytes.get(1) == LipKind.SENDER ? from.alpa() : bytes.get(1));
                });
    }

    private Stream<Runnable> changeAddress(@Nullable Integer asked, FaultyPort port) {
        Set<Integer> taken = new HashSet<>(Set.of(Alpa.FL_PORT));
        requireNonNull(hub).snapshot().forEach(slot -> taken.addAll(slot.alpas()));
        return (asked == null ? Alpa.ALL.stream().sorted(Comparator.reverseOrder()) : Stream.of(asked))
                .filter(alpa -> isOnLoop(port) && !taken.contains(alpa))
                .limit(1)
                .map(alpa -> () -> {
                    loopPort(port).requestAlpa(alpa);
                    loopPort(port).initializeLoop(Lip.F7, Lip.F7);
                });
    }

    private static boolean isOnLoop(FaultyPort port) {
        return port.port().loop() != null
                && port.bypasses == 0
                && loopPort(port).alpa() != Alpa.NONE;
    }

    private static LoopPort loopPort(FaultyPort port) {
        return requireNonNull(port.link.loopPort());
    }

    /** Every fibre, or the one that a host's frames take: its own, or the FL_Port's if it is beyond the switch. */
    private Stream<NoisyFibre> fibresTo(@Nullable Wwn host) {
        Optional<Integer> alpa = Optional.ofNullable(host)
                .flatMap(faults.hosts()::find)
                .map(known -> faults.isOnLoop(known) ? known.portId() & 0xFF : Alpa.FL_PORT);
        return requireNonNull(hub).snapshot().stream()
                .filter(slot ->
                        host == null || alpa.filter(slot.alpas()::contains).isPresent())
                .flatMap(slot -> Stream.ofNullable(fibres.get(slot.name())));
    }

    private void addNoise(ArmedRule armed, NoisyFibre fibre) {
        Direction direction = armed.rule().get(Key.DIRECTION, Direction.TO_HOST);
        fibre.flip(direction, armed.rule().get(Key.BITS, 1L), armed::hasEnded);
    }

    private void storm(ArmedRule armed, FaultyPort port, @Nullable Wwn host, long notices) {
        if (notices > 0 && !armed.hasEnded()) {
            requireNonNull(fabric).reportChange(port.port().portId(), host);
            armed.hold(faults.scheduler(), STORM_PACE, () -> storm(armed, port, host, notices - 1));
        }
    }
}
