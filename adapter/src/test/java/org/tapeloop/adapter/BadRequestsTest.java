package org.tapeloop.adapter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.tapeloop.adapter.Rig.status;

import io.netty.buffer.ByteBuf;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.tapeloop.appliance.exercise.VirtualLibrary;
import org.tapeloop.lab.TopologyKind;

/** A driver's mistakes get the adapter's own error statuses. {@code -Dtapeloop.seeds=N} multiplies the random runs. */
class BadRequestsTest {
    private static final int SEEDS = 12 * Integer.getInteger("tapeloop.seeds", 1);
    private static final int[] MAILBOX_CODES = {
        0x00, 0x06, 0x0B, 0x0C, 0x14, 0x20, 0x38, 0x54, 0x59, 0x5A, 0x60, 0x62, 0x63, 0x64, 0x6A, 0x6D, 0x70, 0x72,
        0x75, 0x7C
    };
    private static final int[] EDGES = {0, 1, 2, 0x7F, 0x80, 0xFF};

    @Test
    void aBadEntryIsRefusedAndTheQueueGoesOn() {
        try (Rig rig = new Rig(TopologyKind.PRIVATE_LOOP)) {
            Driver.Target drive = rig.drive;
            assertThat(entryStatus(rig, Driver.entry(0x77)))
                    .as("an unknown type")
                    .isEqualTo(0x04);
            assertThat(entryStatus(rig, Driver.entry(0x0A)))
                    .as("a lone continuation")
                    .isEqualTo(0x20);
            assertThat(entryStatus(rig, Driver.entry(0x18).setByte(1, 0)))
                    .as("no entries")
                    .isEqualTo(0x10);
            assertThat(entryStatus(rig, Driver.entry(0x18).setByte(1, 9)))
                    .as("entries not queued")
                    .isEqualTo(0x10);
            assertThat(entryStatus(rig, Driver.transfer(drive, true, 9000).setShortLE(12, 7)))
                    .as("segments not there")
                    .isEqualTo(0x10);
            assertThat(entryStatus(rig, Driver.transfer(drive, true, 9000).setIntLE(44, 9001)))
                    .as("more than the segments hold")
                    .isEqualTo(0x08);
            assertThat(entryStatus(rig, Driver.command(drive, "08", 2, 17 << 20, 17 << 20)))
                    .as("more than 16 MiB")
                    .isEqualTo(0x08);
            assertThat(status(rig.driver.run(Driver.transfer(drive, true, 9000).setLongLE(52, -4))))
                    .as("unmapped data")
                    .isEqualTo("0002 0000");
            assertThat(status(rig.driver.run(
                            Driver.command(drive, "12 00 00 00 24", 2, 36, 36).setLongLE(52, 0))))
                    .as("an unmapped buffer")
                    .isEqualTo("0002 0000");
            assertThat(status(rig.driver.run(new Driver.Target(drive.handle(), 0xEF), "00")))
                    .as("another address")
                    .isEqualTo("002a 0000");
            rig.backUpAndRestore();
        }
    }

    private static int entryStatus(Rig rig, ByteBuf request) {
        return rig.driver.run(request).getUnsignedByte(3);
    }

    @Test
    void aBadMailboxCommandIsRefused() {
        try (Rig rig = new Rig(TopologyKind.PRIVATE_LOOP)) {
            assertThat(rig.driver.mailbox(0x1234)).startsWith(0x4001);
            assertThat(rig.driver.withBuffer(0x7C, 0, Guest.MEMORY_BYTES - 4, 0))
                    .startsWith(0x4002);
            assertThat(rig.driver.mailbox(0x0C, 0, 0, 0, 0xFFFF, 0xFFFF)).startsWith(0x4006);
            assertThat(rig.driver.withBuffer(0x64, 0x55, Driver.BUFFER, 0)).startsWith(0x400A);
            rig.driver.reset().setLong(12, VirtualLibrary.DRIVE.bits());
            assertThat(rig.driver.withBuffer(0x60, 0, 0, 0))
                    .as("another port's name")
                    .startsWith(0x4006);
            rig.driver.reset().setShortLE(38, 0);
            assertThat(rig.driver.withBuffer(0x60, 0, 0, 0)).startsWith(0x4006);
        }
    }

    @Test
    void aBrokenRingIsATransferError() {
        try (Rig rig = new Rig(TopologyKind.PRIVATE_LOOP)) {
            rig.guest.write(0x1C, 4, Driver.REQUEST_ENTRIES);
            rig.driver.awaitEvent("8003 0000 0000");

            rig.driver.reset().setLongLE(52, 0);
            rig.driver.withBuffer(0x60, 0, 0, 0);
            rig.driver.submit(Driver.entry(0x04));
            rig.driver.awaitEvent("8004 0000 0000");
        }
    }

    @Test
    void requestsBeyondTheAdaptersExchangesAreBusy() {
        try (Rig rig = new Rig(TopologyKind.FABRIC)) {
            ByteBuf toNobody = rig.driver.passThrough(0x53, new Driver.Target(0, 0x017700), "10000000", 8);
            for (int open = 0; open < 1024; open++) {
                rig.driver.submit(toNobody);
                rig.library.scheduler().settle();
            }
            assertThat(entryStatus(rig, toNobody)).isEqualTo(0x02);
            rig.driver.idle(Duration.ofSeconds(30));
            rig.backUpAndRestore();
        }
    }

    @Test
    void abortedRequestsCountUntilTheirExchangesHaveEnded() {
        try (Rig rig = new Rig(TopologyKind.FABRIC)) {
            ByteBuf toNobody = rig.driver.passThrough(0x53, new Driver.Target(0, 0x017700), "10000000", 8);
            for (int aborted = 0; aborted < 2048; aborted++) {
                int request = rig.driver.submit(toNobody);
                assertThat(rig.driver
                                .run(Driver.entry(0x33).setIntLE(12, request))
                                .getShortLE(8))
                        .isZero();
            }
            assertThat(entryStatus(rig, toNobody)).isEqualTo(0x02);
            rig.driver.idle(Duration.ofSeconds(30));
            rig.backUpAndRestore();
        }
    }

    /** An exception, work that does not end, a leaked buffer or an adapter that a reset does not mend fails it. */
    @ParameterizedTest
    @EnumSource(names = {"PRIVATE_LOOP", "PUBLIC_LOOP", "FABRIC"})
    void randomRegistersAndEntriesDoNoLastingHarm(TopologyKind topology) {
        try (Rig rig = new Rig(topology)) {
            for (int seed = 0; seed < SEEDS; seed++) {
                Random random = new Random(seed);
                try {
                    IntStream.range(0, 150).forEach(step -> misbehave(rig, random));
                    rig.driver.events.clear();
                    rig.driver.start().idle(Duration.ofSeconds(5));
                    rig.drive = rig.driver.find(VirtualLibrary.DRIVE.bits());
                    assertThat(status(rig.driver.run(Driver.command(rig.drive, "12 00 00 00 24", 2, 36, 36))))
                            .isEqualTo(Rig.GOOD);
                } catch (RuntimeException | AssertionError e) {
                    throw new AssertionError("seed " + seed, e);
                }
            }
        }
    }

    private static void misbehave(Rig rig, Random random) {
        int choice = random.nextInt(100);
        if (choice < 3) {
            int bytes = 1 << random.nextInt(3);
            rig.guest.write(random.nextInt(0x100), bytes, random.nextInt());
            rig.guest.read(random.nextInt(0x4000 - 4), bytes);
        } else if (choice < 15) {
            ByteBuf registers = mutated(mailboxEntry(random), random);
            IntStream.range(0, 12)
                    .forEach(index -> rig.guest.write(0x80 + 2 * index, 2, registers.getShortLE(8 + 2 * index)));
            rig.guest.write(0x48, 4, 0x50000000);
        } else {
            List<ByteBuf> valid = List.of(
                    Driver.transfer(rig.drive, random.nextBoolean(), 1 + random.nextInt(30_000)),
                    Driver.command(rig.drive, "12 00 00 00 24", 2, 36, 7),
                    Driver.login(rig.drive.handle(), rig.drive.portId(), random.nextInt(0x100)),
                    Driver.login(rig.drive.handle(), rig.drive.portId(), 0x10),
                    Driver.login(random.nextInt(4), 0xFFFFF8 + random.nextInt(8), random.nextInt(0x40)),
                    rig.driver.passThrough(0x53, rig.drive, "52000000" + "00".repeat(24), 64),
                    rig.driver.passThrough(
                            0x29, new Driver.Target(0x7FC, 0), "01000000 fc020000 01720000 00000000 00000008", 64),
                    Driver.entry(0x14)
                            .setShortLE(8, rig.drive.handle())
                            .setIntLE(24, 1 << random.nextInt(5))
                            .setMediumLE(48, rig.drive.portId()),
                    Driver.entry(0x33).setIntLE(12, rig.driver.lastHandle() - random.nextInt(3)),
                    mailboxEntry(random));
            rig.driver.submit(mutated(valid.get(random.nextInt(valid.size())), random));
        }
        // Mostly the next step comes while this one is under way.
        if (random.nextInt(4) == 0) {
            rig.library.scheduler().advance(Duration.ofMillis(random.nextInt(10) == 0 ? 3000 : 1));
            rig.guest.write(0x28, 4, rig.guest.read(0x24, 4));
            rig.guest.write(0x48, 4, 0xA0000000);
        }
    }

    private static ByteBuf mailboxEntry(Random random) {
        return Driver.entry(0x39)
                .setShortLE(8, MAILBOX_CODES[random.nextInt(MAILBOX_CODES.length)])
                .setShortLE(10, random.nextInt(16))
                .setShortLE(14, random.nextBoolean() ? 0 : Driver.BUFFER)
                .setShortLE(22, (int) (Guest.BASE >> 32))
                .setShortLE(24, random.nextInt(0x10000));
    }

    private static ByteBuf mutated(ByteBuf entries, Random random) {
        for (int edits = random.nextInt(3); edits > 0; edits--) {
            entries.setByte(
                    random.nextInt(entries.writerIndex()),
                    random.nextBoolean() ? EDGES[random.nextInt(EDGES.length)] : random.nextInt());
        }
        return entries;
    }
}
