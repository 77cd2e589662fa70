package org.tapeloop.adapter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.tapeloop.adapter.Rig.GOOD;
import static org.tapeloop.adapter.Rig.block;
import static org.tapeloop.adapter.Rig.status;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.fc.statistics.Recovery;
import org.tapeloop.lab.TopologyKind;
import org.tapeloop.lab.fault.ArmedRule;

/** SCSI commands through the queues. */
class CommandsTest {
    private static final String SLOW_REWIND = "fault: slow-status, opcode: rewind, delay: 100s";

    @ParameterizedTest
    @EnumSource(names = "ENODE", mode = EnumSource.Mode.EXCLUDE)
    void aBackupReadsBackInEveryTopology(TopologyKind topology) {
        try (Rig rig = new Rig(topology)) {
            rig.backUpAndRestore();
        }
    }

    @Test
    void theLongestBlockCrossesTheEndOfTheRequestRing() {
        try (Rig rig = new Rig(TopologyKind.FABRIC)) {
            IntStream.range(0, Driver.REQUEST_ENTRIES - 40).forEach(each -> rig.good("00"));
            byte[] longest = block(1, 0xFFFFFF);
            assertThat(rig.write(longest)).isEqualTo(GOOD);
            rig.good("01");
            rig.expectBlock(longest);
        }
    }

    @Test
    void commandsBeyondTheBuffersAndTheResponseRingWaitTheirTurn() {
        try (Rig rig = new Rig(TopologyKind.FABRIC)) {
            ByteBuf inquiry = Driver.command(rig.drive, "12 00 00 00 24 00", 2, 16 << 20, 16 << 20);
            List<Integer> handles = IntStream.range(0, 3 * Driver.RESPONSE_ENTRIES)
                    .mapToObj(each -> rig.driver.submit(inquiry))
                    .toList();
            rig.library.scheduler().advance(Duration.ofSeconds(1));
            assertThat(handles)
                    .allSatisfy(handle ->
                            assertThat(rig.driver.await(handle).getIntLE(12)).isEqualTo((16 << 20) - 36));
        }
    }

    @Test
    void aShortBlockHasItsResidualAndItsSenseInAContinuationEntry() {
        try (Rig rig = new Rig(TopologyKind.PRIVATE_LOOP)) {
            rig.write(new byte[] {1, 2, 3, 4, 5});
            rig.good("01");
            rig.driver.memory.setLong(Driver.DATA, -1);

            ByteBuf entries = rig.driver.run(Driver.transfer(rig.drive, false, 4096));

            assertThat(rig.hex(Driver.DATA, 8)).isEqualTo("0102030405ffffff");
            assertThat(status(entries)).isEqualTo("0015 0a02");
            assertThat(List.of(entries.getIntLE(12), entries.getIntLE(24))).containsOnly(4091);
            // F0 00 20 00 00 0F FB: valid, ILI and the information field, with each word reversed.
            assertThat(ByteBufUtil.hexDump(entries, 36, 4)).isEqualTo("002000f0");
            assertThat(ByteBufUtil.hexDump(entries, 41, 3)).isEqualTo("fb0f00");
            assertThat(entries.getIntLE(28))
                    .isEqualTo(8 + entries.getUnsignedByte(40))
                    .isGreaterThan(28);
            assertThat(ByteBufUtil.hexDump(entries, 64, 2)).isEqualTo("1001");
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "fault: drop, frame: fcp-cmnd, opcode: write, nth: 2",
                "fault: drop, frame: fcp-xfer-rdy, nth: 2",
                "fault: drop, frame: fcp-data, opcode: write, nth: 25",
                "fault: drop, frame: fcp-data, opcode: read, nth: 25",
                "fault: drop, frame: fcp-rsp, opcode: write-filemarks",
                "fault: lip, frame: fcp-data, opcode: write, nth: 25",
                "fault: lip, frame: fcp-data, opcode: read, nth: 25"
            })
    void fcTapeHidesALossFromTheDriver(String rule) {
        for (TopologyKind topology : List.of(TopologyKind.PRIVATE_LOOP, TopologyKind.PUBLIC_LOOP)) {
            try (Rig rig = new Rig(topology)) {
                ArmedRule armed = rig.guest.arm(rule);
                rig.backUpAndRestore();
                assertThat(armed.hits()).isOne();
                assertThat(rig.driver.events).noneMatch(event -> event.endsWith(" 0007"));
            }
        }
    }

    @Test
    void withoutFcTapeALostFrameFailsItsCommand() {
        try (Rig rig = new Rig(TopologyKind.PRIVATE_LOOP, false)) {
            rig.write(block(1, 40_000));
            rig.good("01");
            rig.guest.arm("fault: drop, frame: fcp-data, nth: 3");
            assertThat(status(rig.driver.run(Driver.transfer(rig.drive, false, 40_000))))
                    .isEqualTo("0003 0000");
            assertThat(rig.library.port("drive0").statistics().recoveries.get(Recovery.REC))
                    .isZero();
        }
    }

    @Test
    void withoutFcTapeALipEndsTheOpenCommandAtOnce() {
        try (Rig rig = new Rig(TopologyKind.PRIVATE_LOOP, false)) {
            rig.guest.arm(SLOW_REWIND);
            int command = rig.driver.submit(Driver.command(rig.drive, "01", 0, 0, 1));
            rig.driver.idle(Duration.ofSeconds(1));
            rig.guest.arm("fault: lip");
            assertThat(status(rig.driver.await(command))).isEqualTo("0029 0000");
        }
    }

    @Test
    void writesThatAreQueuedDuringALipKeepTheirOrder() {
        try (Rig rig = new Rig(TopologyKind.PRIVATE_LOOP)) {
            rig.guest.arm("fault: drop, service: adisc, port: drive0, direction: from-host");
            rig.guest.arm("fault: lip");
            rig.driver.idle(Duration.ofSeconds(1));
            List<Integer> writes = IntStream.rangeClosed(1, 3)
                    .mapToObj(bytes -> rig.driver.submit(Driver.transfer(rig.drive, true, bytes)))
                    .toList();
            assertThat(writes)
                    .allSatisfy(
                            write -> assertThat(status(rig.driver.await(write))).isEqualTo(GOOD));

            rig.good("01");
            IntStream.rangeClosed(1, 3)
                    .forEach(bytes -> assertThat(status(rig.driver.run(Driver.transfer(rig.drive, false, bytes))))
                            .isEqualTo(GOOD));
        }
    }

    @Test
    void aLostCommandIsNotSentAgainAfterTheFunctionThatEndedIt() {
        try (Rig rig = new Rig(TopologyKind.PRIVATE_LOOP)) {
            rig.guest.arm("fault: drop, frame: fcp-cmnd, opcode: write");
            ArmedRule slowAbort = rig.guest.arm("fault: delay, frame: ba-acc, delay: 1s");
            int write = rig.driver.submit(Driver.transfer(rig.drive, true, 100));
            assertThat(rig.library.scheduler().runUntil(() -> slowAbort.hits() > 0, Duration.ofMinutes(1)))
                    .isTrue();

            rig.driver.run(manage(rig.drive, 0x08));

            assertThat(status(rig.driver.await(write))).isEqualTo("0005 0000");
        }
    }

    private static ByteBuf manage(Driver.Target target, int function) {
        return Driver.entry(0x14)
                .setShortLE(8, target.handle())
                .setIntLE(24, function)
                .setMediumLE(48, target.portId());
    }

    @Test
    void anAbortedCommandIsAnsweredBeforeItsAbort() {
        try (Rig rig = new Rig(TopologyKind.PRIVATE_LOOP)) {
            rig.guest.arm(SLOW_REWIND);
            int command = rig.driver.submit(Driver.command(rig.drive, "01", 0, 0, 1));
            rig.driver.idle(Duration.ofSeconds(10));
            int abort = rig.driver.submit(Driver.entry(0x33).setIntLE(12, command));

            assertThat(rig.driver.await(abort).getShortLE(8)).isZero();
            assertThat(status(rig.driver.await(command))).isEqualTo("0005 0000");
            assertThat(rig.driver.answered).endsWith(command, abort);
            assertThat(rig.library.port("drive0").statistics().recoveries.get(Recovery.ABTS))
                    .isOne();
            assertThat(rig.driver.run(Driver.entry(0x33).setIntLE(12, command)).getShortLE(8))
                    .isEqualTo((short) 0x31);
        }
    }

    @Test
    void aCommandWithATimeoutIsAbortedThen() {
        try (Rig rig = new Rig(TopologyKind.PRIVATE_LOOP)) {
            rig.guest.arm(SLOW_REWIND);
            long start = rig.library.scheduler().nanoTime();
            assertThat(status(rig.driver.run(
                            Driver.command(rig.drive, "01", 0, 0, 1).setShortLE(10, 7))))
                    .isEqualTo("0006 0000");
            assertThat(Duration.ofNanos(rig.library.scheduler().nanoTime() - start)
                            .toSeconds())
                    .isEqualTo(7);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0x02, 0x10})
    void aResetEndsTheOpenCommandAndLeavesAUnitAttention(int function) {
        try (Rig rig = new Rig(TopologyKind.PRIVATE_LOOP)) {
            rig.guest.arm(SLOW_REWIND);
            int command = rig.driver.submit(Driver.command(rig.drive, "01", 0, 0, 1));
            rig.driver.idle(Duration.ofSeconds(1));

            ByteBuf answer = rig.driver.run(manage(rig.drive, function));

            assertThat(status(answer)).isEqualTo("0000 0100");
            assertThat(List.of(answer.getIntLE(32), answer.getIntLE(36))).containsExactly(8, 0);
            assertThat(status(rig.driver.await(command))).isEqualTo("0005 0000");
            ByteBuf next = rig.driver.run(rig.drive, "00");
            assertThat(List.of(next.getByte(37), next.getByte(51))).containsExactly((byte) 6, (byte) 0x29);
        }
    }
}
