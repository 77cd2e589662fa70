package org.tapeloop.appliance.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.appliance.Policies;
import org.tapeloop.appliance.exercise.VirtualLibrary;
import org.tapeloop.fc.auth.Secret;
import org.tapeloop.fc.auth.Secrets;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.fcp.initiator.FcpInitiator;
import org.tapeloop.fc.fcp.initiator.RemoteTarget;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.TappedLink;
import org.tapeloop.fc.port.Authentication;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.fc.port.RemotePort;
import org.tapeloop.fc.statistics.LoginKind;
import org.tapeloop.lab.TopologyKind;
import org.tapeloop.lab.fault.Rule;

/** The allow list in every topology that can be simulated, for hosts that come by fibre and by FCoE. */
class AccessControlTest {
    private static final Wwn HOST = new Wwn(0x3000_0000_0000_0001L);
    /** Above the library's names, so that in VN2VN it is the one to send PLOGI. */
    private static final Wwn HIGH_HOST = new Wwn(0x6000_0000_0000_0001L);

    private static final Secret OTHER = Secret.parse("quite another secret");

    static Stream<Arguments> ways() {
        return Stream.of(
                Arguments.of(TopologyKind.FABRIC, false, HOST),
                Arguments.of(TopologyKind.PUBLIC_LOOP, false, HOST),
                Arguments.of(TopologyKind.PUBLIC_LOOP, true, HOST),
                Arguments.of(TopologyKind.PRIVATE_LOOP, true, HOST),
                Arguments.of(TopologyKind.VN2VN, false, HOST),
                Arguments.of(TopologyKind.VN2VN, false, HIGH_HOST));
    }

    private record Visit(List<Wwn> targets, List<String> failures) {}

    private static Visit visit(TopologyKind topology, boolean onLoop, AccessPolicy policy, Wwn name, Secrets secrets) {
        VirtualLibrary library = new VirtualLibrary(topology, policy);
        Visit visit;
        try (library) {
            FcpInitiator host = library.plugIn("host", name, secrets, onLoop, link -> link);
            assertThat(library.scheduler().runUntil(host::isSettled, Duration.ofSeconds(10)))
                    .isTrue();
            library.scheduler().advance(Duration.ofMinutes(1));
            visit = new Visit(
                    host.targets().stream().map(RemoteTarget::portName).toList(),
                    library.port("host").security().failures());
            assertThat(Stream.of("changer", "drive0")
                            .mapToLong(port ->
                                    library.port(port).statistics().logins.get(LoginKind.PRLI))
                            .sum())
                    .as("process logins")
                    .isEqualTo(visit.targets.size());
            assertThat(library.port("host").statistics().frames.get(TappedLink.Direction.SENT))
                    .as("frames in a minute")
                    .isLessThan(500);
        }
        assertThat(library.usedBufferBytes()).isZero();
        return visit;
    }

    @ParameterizedTest
    @MethodSource("ways")
    void aHostFindsOnlyItsOwnDevices(TopologyKind topology, boolean onLoop, Wwn name) {
        AccessPolicy policy = Policies.of(new HostAccess(name, Set.of("drive0"), null, false));

        assertThat(visit(topology, onLoop, policy, name, null).targets).containsExactly(VirtualLibrary.DRIVE);
        assertThat(visit(topology, onLoop, policy, new Wwn(name.bits() + 2), null).targets)
                .isEmpty();
        assertThat(visit(topology, onLoop, Policies.of(), name, null).targets).isEmpty();
    }

    @ParameterizedTest
    @MethodSource("ways")
    void onlyTheRightSecretsGetIn(TopologyKind topology, boolean onLoop, Wwn name) {
        Function<Secrets, Visit> with = secrets -> visit(topology, onLoop, Policies.mutual(name), name, secrets);
        Secret own = Policies.MUTUAL.host();

        assertThat(with.apply(Policies.MUTUAL).targets).hasSize(2);
        assertThat(with.apply(new Secrets(own, null)).targets).hasSize(2);
        assertShutOut(with.apply(null), "requires DH-CHAP");
        assertShutOut(with.apply(new Secrets(OTHER, null)), "rejected");
        assertShutOut(with.apply(new Secrets(own, OTHER)), "another secret");
        assertShutOut(visit(topology, onLoop, AccessPolicy.OPEN, name, Policies.MUTUAL), "does not offer DH-CHAP");
    }

    private static void assertShutOut(Visit visit, String why) {
        assertThat(visit.targets).isEmpty();
        assertThat(visit.failures).hasSize(2).allMatch(failure -> failure.contains(why), why);
    }

    @Test
    void theNameServerAndRscnsShowAHostOnlyItsOwnPorts() {
        AccessPolicy policy = Policies.of(new HostAccess(HOST, Set.of("drive0"), null, false));
        try (VirtualLibrary library = new VirtualLibrary(TopologyKind.FABRIC, policy)) {
            Set<Integer> addressed = new HashSet<>();
            List<Frame> rscns = new ArrayList<>();
            library.plugIn(
                    "host",
                    HOST,
                    null,
                    false,
                    link -> new TappedLink(link, (direction, frame) -> {
                        addressed.add(frame.header().dId());
                        if (ElsCommand.ofRequest(frame) == ElsCommand.RSCN) {
                            rscns.add(frame);
                        }
                    }));
            library.scheduler().advance(Duration.ofSeconds(10));
            for (String port : List.of("changer", "drive0")) {
                assertThat(rscns).isEmpty();
                arm(library, "{fault: loss-of-signal, port: " + port + "}");
                library.scheduler().advance(Duration.ofSeconds(10));
            }

            assertThat(rscns).isNotEmpty();
            assertThat(addressed)
                    .contains(library.port("drive0").portId())
                    .doesNotContain(library.port("changer").portId());
        }
    }

    /** The name server then answers while the host's logins are still suspended. */
    @ParameterizedTest
    @ValueSource(strings = {"lip", "rscn-storm"})
    void aSlowTransactionCostsNoLogin(String upset) {
        try (VirtualLibrary library = new VirtualLibrary(TopologyKind.PUBLIC_LOOP, Policies.mutual(HOST))) {
            library.attachHost("host", HOST, true, link -> link);
            arm(library, "[{fault: delay, message: challenge, every: 1, delay: 50ms}, {fault: " + upset + "}]");
            library.scheduler().advance(Duration.ofMinutes(1));

            LocalPort drive = library.port("drive0");
            assertThat(drive.statistics().logins.get(LoginKind.DH_CHAP)).isGreaterThan(1);
            assertThat(drive.statistics().logins.get(LoginKind.PLOGI)).isEqualTo(1);
            assertThat(drive.logins().all())
                    .extracting(RemotePort::authentication)
                    .containsExactly(Authentication.MUTUAL);
        }
    }

    private static void arm(VirtualLibrary library, String rules) {
        library.faults().arm(Rule.readAll(rules.getBytes(StandardCharsets.UTF_8), ""));
    }

    @Test
    void aListThatCannotBeMeantIsRefused() {
        HostAccess host = new HostAccess(HOST, Set.of("drive7"), Policies.MUTUAL, false);
        HostAccess mirror = new HostAccess(HIGH_HOST, null, new Secrets(Policies.MUTUAL.library(), null), false);

        assertThatThrownBy(() -> Policies.of(host, host)).hasMessageContaining("listed twice");
        assertThatThrownBy(() -> Policies.of(host, mirror)).hasMessageContaining("also a host's secret");
        assertThatThrownBy(() -> new VirtualLibrary(TopologyKind.FABRIC, Policies.of(host)))
                .hasMessageEndingWith("is given 'drive7', but the devices are changer, drive0");
    }
}
