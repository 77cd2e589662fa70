package org.tapeloop.appliance.fault;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.appliance.exercise.VirtualLibrary;
import org.tapeloop.changer.element.Element;
import org.tapeloop.fc.fcp.initiator.FcpInitiator;
import org.tapeloop.fc.frame.Drop;
import org.tapeloop.fc.frame.Eof;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.RCtl;
import org.tapeloop.fc.frame.Sof;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.LinkError;
import org.tapeloop.fc.link.TappedLink;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.fc.statistics.LoginKind;
import org.tapeloop.lab.TopologyKind;
import org.tapeloop.lab.fault.ArmedRule;
import org.tapeloop.lab.fault.FaultKinds;
import org.tapeloop.lab.fault.Faults;
import org.tapeloop.lab.observe.ObservedFrame;

/** What each rule does, as a host and the counters see it. */
class FaultsTest {
    private static String statuses(Bench bench, int commands) {
        return IntStream.range(0, commands)
                .mapToObj(each -> bench.drive(Bench.TEST_UNIT_READY).isGood() ? "." : "B")
                .collect(Collectors.joining());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            port: drive0                | B....... | 1
            nth: 3                      | ..B..... | 3
            nth: 3, count: 2            | ..BB.... | 4
            every: 3                    | ..B..B.. | 8
            every: 2, count: 3          | .B.B.B.. | 6
            probability: 100%           | BBBBBBBB | 8
            port: changer               | ........ | 0
            opcode: [write, read]       | ........ | 0
            initiator: 3000000000000002 | ........ | 0
            """)
    void aRuleFiresWhereAndWhenItSays(String fields, String expected, long matches) {
        try (Bench bench = new Bench(TopologyKind.FABRIC)) {
            ArmedRule rule = bench.arm("fault: busy, " + fields);
            assertThat(statuses(bench, 8)).isEqualTo(expected);
            assertThat(rule.matches()).isEqualTo(matches);
            assertThat(rule.hits())
                    .isEqualTo(expected.replace(".", "").length())
                    .isEqualTo(bench.library.faults().hits(FaultKinds.named("busy")));
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            FABRIC       | busy
            VN2VN        | sense, sense: 1/00/00
            PUBLIC_LOOP  | slow-status, delay: 10ms
            PRIVATE_LOOP | busy
            """)
    void aHitAtTheDeviceNamesTheCommandThatTheLinkSaw(TopologyKind topology, String fault) {
        try (Bench bench = new Bench(topology)) {
            List<ObservedFrame.Command> struck = new ArrayList<>();
            bench.library.faults().addListener((rule, port, command) -> struck.add(command));
            bench.arm("fault: delay, delay: 10ms, frame: fcp-cmnd, opcode: rewind");
            bench.arm("fault: " + fault + ", opcode: rewind");
            bench.drive(Bench.TEST_UNIT_READY);
            bench.drive(Bench.REWIND);
            assertThat(struck).hasSize(2).doesNotContainNull();
            assertThat(struck.get(1)).isEqualTo(struck.get(0));
        }
    }

    @Test
    void aSeedRepeatsItsChances() {
        try (Bench bench = new Bench(TopologyKind.FABRIC)) {
            List<String> runs = Stream.of(7, 7, 8)
                    .map(seed -> {
                        bench.clear();
                        bench.arm("fault: busy, probability: 0.25, seed: " + seed);
                        return statuses(bench, 400);
                    })
                    .toList();
            assertThat(runs.get(0)).isEqualTo(runs.get(1)).isNotEqualTo(runs.get(2));
            assertThat(runs.get(0).replace(".", "").length()).isBetween(70, 130);
        }
    }

    /** One frame is damaged on its way to the host, whose receiver is the judge, and one on its way from it. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            bad-crc             | BAD_CRC   | 1
            truncate            | BAD_CRC   | 1
            truncate, bytes: 20 | TRUNCATED | 0
            eofa                | ABORTED   | 0
            """)
    void damageToAReceivedFrameIsCountedAsRealDamageIs(String fault, Drop reason, long crcErrors) {
        try (Bench bench = new Bench(TopologyKind.VN2VN)) {
            bench.arm("fault: " + fault + ", frame: fcp-data, direction: from-host");
            bench.arm("fault: " + fault + ", frame: fcp-data, direction: to-host");
            assertThat(bench.write(1).isGood()).isTrue();
            assertThat(bench.readTape()).containsExactly(Bench.block(1));
            for (String port : List.of("drive0", "host")) {
                assertThat(bench.library.port(port).statistics().drops.get(reason))
                        .as(port)
                        .isEqualTo(1);
                assertThat(bench.library.port(port).link().errors().get(LinkError.INVALID_CRC))
                        .as(port)
                        .isEqualTo(crcErrors);
            }
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            drop                | 2048 4096
            duplicate           | 0 0 2048 4096
            reorder             | 2048 0 4096
            delay, delay: 500ms | 2048 4096 0
            """)
    void framesArriveInTheOrderThatTheFaultGivesThem(String fault, String offsets) {
        try (Bench bench = new Bench(TopologyKind.FABRIC)) {
            bench.write(1);
            bench.drive(Bench.REWIND);
            List<String> seen = new ArrayList<>();
            FcpInitiator second = bench.library.attachHost(
                    "second",
                    new Wwn(0x3000_0000_0000_0011L),
                    false,
                    link -> new TappedLink(link, (way, frame) -> {
                        if (frame.header().rCtl() == RCtl.SOLICITED_DATA) {
                            seen.add(Integer.toString(frame.header().parameter()));
                        }
                    }));
            bench.ask(second, VirtualLibrary.DRIVE, Bench.TEST_UNIT_READY, 0);
            bench.arm("fault: " + fault + ", frame: fcp-data");
            bench.arm("fault: delay, service: rec, delay: 1s");
            assertThat(bench.ask(second, VirtualLibrary.DRIVE, Bench.READ, Bench.BLOCK_BYTES)
                            .data())
                    .isEqualTo(Bench.block(1));
            assertThat(String.join(" ", seen)).startsWith(offsets);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            sense, sense: 4/44/00          | 700004000000000a00000000440000000000 | 0
            sense, sense: 1/17/01          | 700001000000000a00000000170100000000 | 1
            unit-attention, code: 2A/01    | 700006000000000a000000002a0100000000 | 0
            deferred-write-error           | 710003000000000a000000000c0000000000 | 0
            medium-error, block: 0         | f00003000013880a000000000c0000000000 | 0
            """)
    void aCommandRunsOnlyIfItsSenseSaysThatItDid(String fault, String sense, long position) {
        try (Bench bench = new Bench(TopologyKind.FABRIC)) {
            bench.arm("fault: " + fault);
            assertThat(bench.write(1)).isEqualTo(new Bench.Answer(2, sense, ""));
            assertThat(bench.position()).isEqualTo(position);
        }
    }

    @Test
    void aRecoveredErrorDoesNotHideARealOne() {
        try (Bench bench = new Bench(TopologyKind.FABRIC)) {
            ArmedRule rule = bench.arm("fault: sense, sense: 1/17/01, every: 1");
            assertThat(bench.drive(Bench.READ).sense()).as("BLANK CHECK").startsWith("f00008");
            assertThat(rule.hits()).isZero();
        }
    }

    @Test
    void aBadBlockStaysBadUntilItsRuleIsCleared() {
        try (Bench bench = new Bench(TopologyKind.FABRIC)) {
            IntStream.range(0, 4).forEach(bench::write);
            bench.arm("fault: medium-error, block: 2");
            assertThat(bench.readTape()).containsExactly(Bench.block(0), Bench.block(1));
            assertThat(bench.drive(Bench.READ).sense()).startsWith("f00003000013880a000000001100");
            assertThat(bench.drive("11 00 000001").isGood()).isTrue();
            assertThat(bench.drive(Bench.READ).data()).isEqualTo(Bench.block(3));
            bench.clear();
            assertThat(bench.readTape()).hasSize(4);
        }
    }

    @Test
    void aStuckPickerLeavesTheCartridgeWhereItIs() {
        try (Bench bench = new Bench(TopologyKind.FABRIC)) {
            bench.drive("1B");
            bench.arm("fault: stuck-picker");
            String move = bench.move(Element.drive(0), Element.cell(0));
            for (int attempt = 0; attempt < 2; attempt++) {
                assertThat(bench.ask(bench.host, VirtualLibrary.CHANGER, move, 0)
                                .sense())
                        .startsWith("70000b000000000a000000001501");
            }
            assertThat(bench.library.drive().snapshot().label()).isEqualTo(VirtualLibrary.BARCODE);
            bench.clear();
            assertThat(bench.ask(bench.host, VirtualLibrary.CHANGER, move, 0).isGood())
                    .isTrue();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"changer", "drive0"})
    void tapeAlertFlagsAreReadOnce(String label) {
        try (Bench bench = new Bench(TopologyKind.FABRIC)) {
            Wwn port = bench.library.port(label).identity().portName();
            bench.arm("fault: tape-alert, flags: [2, 64]");
            bench.ask(bench.host, port, "4D 00 6E 00 00 0000 0004", 4);
            Supplier<List<Integer>> raised = () -> {
                String page = bench.ask(bench.host, port, "4D 00 6E 00 00 0000 0200", 512)
                        .data();
                return IntStream.rangeClosed(1, 64)
                        .filter(flag -> page.startsWith("01", 6 + 10 * flag))
                        .boxed()
                        .toList();
            };
            assertThat(raised.get()).containsExactly(2, 64);
            assertThat(raised.get()).isEmpty();
        }
    }

    @Test
    void aLogoutStrikesOnlyTheHostThatIsNamed() {
        try (Bench bench = new Bench(TopologyKind.PUBLIC_LOOP)) {
            bench.library.attachHost("second", new Wwn(0x3000_0000_0000_0011L), false, link -> link);
            for (String fault : List.of("logo", "prlo", "clear-virtual-links", "rscn-storm")) {
                long before = bench.library.port("host").statistics().logins.get(LoginKind.PRLI);
                ArmedRule rule = bench.arm("fault: " + fault + ", initiator: 3000000000000011");
                bench.advance(5000);
                assertThat(rule.hits()).as(fault).isEqualTo(1);
                assertThat(bench.library.port("host").statistics().logins.get(LoginKind.PRLI))
                        .isEqualTo(before);
                assertThat(bench.drive(Bench.TEST_UNIT_READY).isGood()).isTrue();
            }
            assertThat(bench.library.port("second").statistics().logins.get(LoginKind.PRLI))
                    .isEqualTo(8);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"loss-of-signal", "power-cycle", "bypass", "withhold-credit"})
    void clearingARuleEndsWhatItBegan(String fault) {
        try (Bench bench = new Bench(TopologyKind.PRIVATE_LOOP)) {
            bench.arm("fault: " + fault + ", port: drive0, duration: 10min");
            bench.advance(100);
            assertThat(bench.drive(Bench.TEST_UNIT_READY).status()).isEqualTo(-1);
            bench.clear();
            bench.untilGood(VirtualLibrary.DRIVE, Bench.TEST_UNIT_READY);
        }
    }

    @Test
    void aPortMovesToTheAddressAskedForUnlessItIsTaken() {
        try (Bench bench = new Bench(TopologyKind.PRIVATE_LOOP)) {
            ArmedRule taken = bench.arm("fault: alpa-change, port: drive0, alpa: %02X"
                    .formatted(bench.library.port("changer").portId()));
            bench.arm("fault: alpa-change, port: drive0, alpa: 72");
            bench.advance(1000);
            assertThat(taken.hits()).isZero();
            assertThat(bench.library.port("drive0").portId()).isEqualTo(0x72);
        }
    }

    @Test
    void aFlippedBitReachesTheHubsErrorCounters() {
        try (Bench bench = new Bench(TopologyKind.PRIVATE_LOOP)) {
            bench.arm("fault: bit-errors, direction: from-host, opcode: write, bits: 2");
            assertThat(bench.write(1).isGood()).isTrue();
            assertThat(bench.library.hub().errors().get(LinkError.INVALID_TRANSMISSION_WORD))
                    .isPositive();
            assertThat(bench.readTape()).containsExactly(Bench.block(1));
        }
    }

    @Test
    void aSetOfRulesIsArmedWhollyOrNotAtAll() {
        try (Bench bench = new Bench(TopologyKind.FABRIC)) {
            Faults faults = bench.library.faults();
            assertThatThrownBy(() -> bench.arm("faults: [{fault: busy}, {fault: lip}]"))
                    .hasMessageStartingWith("lip does not apply");
            assertThatThrownBy(() -> bench.arm("faults: [" + "{fault: busy},".repeat(Faults.MAX_RULES + 1) + "]"))
                    .hasMessageContaining("there can be 256");
            assertThat(faults.rules()).isEmpty();
            assertThat(faults.isActive()).isFalse();
            bench.arm("fault: busy");
            assertThat(faults.isActive()).isTrue();
            bench.drive(Bench.TEST_UNIT_READY);
            assertThat(faults.isActive()).as("a spent rule costs nothing").isFalse();
        }
    }

    @Test
    void heldFramesAreBounded() {
        try (Bench bench = new Bench(TopologyKind.FABRIC)) {
            ArmedRule rule = bench.arm("fault: delay, frame: fcp-conf, every: 1, delay: 10min");
            LocalPort host = bench.library.port("host");
            FrameHeader header = new FrameHeader(
                    RCtl.SOLICITED_CONTROL,
                    bench.library.port("drive0").portId(),
                    0,
                    host.portId(),
                    FcType.FCP,
                    0,
                    0,
                    0,
                    0,
                    7,
                    7,
                    0);
            for (int sent = 0; sent < Faults.MAX_HELD + 10; sent++) {
                host.link().send(new Frame(Sof.I3, header, Unpooled.EMPTY_BUFFER, Eof.T));
                bench.advance(1);
            }
            assertThat(rule.hits()).isEqualTo(Faults.MAX_HELD);
        }
    }
}
