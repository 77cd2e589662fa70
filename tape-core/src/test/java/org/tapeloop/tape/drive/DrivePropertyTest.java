package org.tapeloop.tape.drive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.tapeloop.tape.drive.Rig.sense;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.local.LocalTask;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.DeviceState;
import org.tapeloop.scsi.sam.Reset;
import org.tapeloop.scsi.sam.Status;
import org.tapeloop.tape.disk.SimulatedDisk;

class DrivePropertyTest {
    private static final int[] OPCODES = {
        0x00, 0x01, 0x03, 0x05, 0x08, 0x0A, 0x10, 0x11, 0x12, 0x15, 0x16, 0x17, 0x19, 0x1A, 0x1B, 0x1D, 0x1E, 0x2B,
        0x34, 0x44, 0x4D, 0x55, 0x56, 0x57, 0x5A, 0x5E, 0x5F, 0xA0, 0x04, 0x13, 0x4C, 0x8C, 0x8D, 0x91, 0x92, 0xA2,
        0xA3, 0xA4, 0xB5
    };

    @Test
    void theDriveAgreesWithAListOfBlocks() {
        Set<String> seen = new HashSet<>();
        for (int seed = 0; seed < 80; seed++) {
            // One run in ten has blocks so large that both buffers fill.
            int scale = seed % 10 == 0 ? 30_000 : 20;
            int capacity = (seed % 10 == 0 ? 400 : 200) * scale;
            SplittableRandom random = new SplittableRandom(seed);
            PaperTape paper = new PaperTape(capacity, capacity / 4);
            try (Rig rig = new Rig(new SimulatedDisk(seed), capacity, EarlyWarning.ofBytes(capacity / 4)).load(false)) {
                for (int step = 0; step < 300; step++) {
                    rig.jobTime = Duration.ofMillis(random.nextInt(3) * 400L);
                    String where = "seed " + seed + ", step " + step;
                    seen.add(step(rig, paper, random, scale, where).replaceAll(" \\w{8}", ""));
                    ByteBuffer position = ByteBuffer.wrap(
                            rig.send("34 06 00 00 00 00 00 00 00 00").data());
                    assertThat(position.getLong(8)).as(where).isEqualTo(paper.position);
                    assertThat(position.getLong(16)).as(where).isEqualTo(paper.filemarksBefore());
                }
            }
        }
        assertThat(seen)
                .contains(
                        "F0 80 0001",
                        "F0 20 0000",
                        "F0 40 0002",
                        "F0 4D 0002",
                        "F0 40 0004",
                        "F0 08 0005",
                        "F0 48 0005");
    }

    private static String step(Rig rig, PaperTape paper, SplittableRandom random, int scale, String where) {
        boolean fixed = paper.blockLength > 0 && random.nextBoolean();
        int count = random.nextInt(7);
        int length = fixed ? count : count * scale;
        int signed = random.nextInt(-5, 6);
        LocalTask task;
        String expected;
        switch (random.nextInt(20)) {
            case 0, 1, 2, 3, 4, 5 -> {
                List<String> blocks = Stream.generate(() -> noise(random, fixed ? paper.blockLength : length))
                        .limit(fixed ? count : Math.min(1, count))
                        .toList();
                task = rig.write(fixed ? 1 : 0, length, Rig.ascii(String.join("", blocks)));
                expected = paper.write(blocks, fixed ? 1 : length);
            }
            case 6 -> {
                task = rig.send("10 %02X 00 00 %02X 00".formatted(random.nextInt(2), count / 2));
                expected = paper.write(Collections.nCopies(count / 2, ""), 1);
            }
            case 7, 8, 9, 10, 11 -> {
                boolean sili = !fixed && random.nextBoolean();
                task = rig.read(fixed ? 1 : sili ? 2 : 0, length);
                expected = paper.read(fixed, sili, length);
                assertThat(Rig.text(task).equals(paper.sent())).as(where).isTrue();
            }
            case 12, 13, 14 -> {
                int code = random.nextInt(2);
                task = rig.space(code, signed);
                expected = paper.space(code == 1, signed);
            }
            case 15 -> {
                task = rig.space(3, signed);
                expected = paper.locate(paper.size());
            }
            case 16 -> {
                int target = random.nextInt(paper.size() + 3);
                task = rig.send("2B 00 00 %08X 00 00 00".formatted(target));
                expected = paper.locate(target);
            }
            case 17 -> {
                paper.blockLength = count / 2 * scale;
                rig.setBlockLength(paper.blockLength);
                rig.scheduler.advance(Duration.ofMillis(300L * count));
                return "";
            }
            case 18 -> {
                task = rig.send("19 %02X 00 00 00 00".formatted(count / 2));
                expected = paper.erase();
            }
            default -> {
                if (count > 0) {
                    return "";
                }
                rig.good(Rig.UNLOAD);
                task = rig.send(Rig.LOAD);
                rig.host.takeAttentions();
                expected = paper.locate(0);
            }
        }
        assertThat(sense(task)).as("%s: %s", where, task.cdb()).isEqualTo(expected);
        return expected;
    }

    /** Whatever the disk does, a filemark that got GOOD stands behind exactly the blocks that got GOOD. */
    @Test
    void aGoodFilemarkNeverCoversAHole() {
        int failures = 0;
        for (int point = 0; point < 70; point++) {
            Rig rig = new Rig(new SimulatedDisk(point), 32 << 20, EarlyWarning.PROPORTIONAL).load(false);
            SplittableRandom random = new SplittableRandom(point % 2);
            rig.disk.failOnceAfter(point / 2);
            List<String> acknowledged = new ArrayList<>();
            int closed = 0;
            for (int step = 0; step < 30; step++) {
                rig.jobTime = Duration.ofMillis(random.nextInt(3));
                rig.scheduler.advance(Duration.ofMillis(random.nextInt(1200)));
                String object = step % 6 == 5 ? "|" : noise(random, 1 + random.nextInt(2) * 200_000);
                LocalTask task = object.equals("|") ? rig.send(Rig.WRITE_FILEMARK) : rig.write(Rig.ascii(object));
                if (task.status() == Status.GOOD) {
                    acknowledged.add(object);
                    closed = object.equals("|") ? acknowledged.size() : closed;
                }
            }
            failures += acknowledged.size() < 30 ? 1 : 0;
            List<String> found = rig.afterPowerCut().readAll();
            assertThat(found.size()).as("point %d", point).isBetween(closed, acknowledged.size());
            assertThat(found.equals(acknowledged.subList(0, found.size())))
                    .as("point %d", point)
                    .isTrue();
            rig.close();
        }
        assertThat(failures).isGreaterThan(50);
    }

    @Test
    void noCdbAbortResetOrChangerCallBreaksTheDrive() {
        Set<String> outcomes = new HashSet<>();
        for (int seed = 0; seed < 60; seed++) {
            SplittableRandom random = new SplittableRandom(seed);
            DriveModel model = Rig.model("lto" + (2 + seed % 8));
            try (Rig rig = new Rig(
                            new SimulatedDisk(seed),
                            model,
                            model.nativeMedium().name(),
                            100_000,
                            EarlyWarning.PROPORTIONAL,
                            null)
                    .load(false)) {
                List<LocalInitiator> hosts = List.of(rig.host, rig.attach(2));
                List<LocalTask> tasks = new ArrayList<>();
                List<CompletableFuture<Void>> calls = new ArrayList<>();
                rig.setBlockLength(seed % 3);
                for (int step = 0; step < 500; step++) {
                    rig.jobTime = Duration.ofMillis(random.nextInt(3));
                    byte[] data = sparse(random, random.nextBoolean() ? 0 : 300);
                    tasks.add(hosts.get(random.nextInt(2)).start(randomCdb(random), data));
                    disturb(rig, random, tasks.get(step), calls);
                    rig.scheduler.advance(Duration.ofMillis(random.nextInt(3)));
                }
                rig.scheduler.advance(Duration.ofMinutes(1));
                assertThat(calls).as("seed %d", seed).allMatch(CompletableFuture::isDone);
                assertThat(tasks).as("seed %d", seed).allMatch(task -> task.hasEnded() && !task.isDataOutHeld());
                tasks.forEach(task -> outcomes.add(task.outcome()));
                assertThat(outcomes).as("seed %d", seed).doesNotContain("4/44/00");
            }
        }
        assertThat(outcomes).contains("GOOD", "5/24/00", "5/26/00", "8/00/05", "3/0C/00", "2/04/00", "ABORTED");
    }

    private static void disturb(Rig rig, SplittableRandom random, LocalTask last, List<CompletableFuture<Void>> calls) {
        switch (random.nextInt(60)) {
            case 0, 1, 2 -> last.abort();
            case 3 -> {
                rig.drive
                        .unit()
                        .clear(EnumSet.of(DeviceState.RESERVATIONS, DeviceState.MEDIUM_REMOVAL_PREVENTION), null);
                rig.port.reset(Reset.TARGET, null);
            }
            case 4 -> calls.add(rig.drive.unload());
            case 5 -> rig.disk.failOnceAfter(random.nextInt(8));
            default -> {
                if (rig.drive.isEjected() && random.nextInt(4) == 0) {
                    calls.add(rig.drive.load(rig.drive.takeOut(), false));
                }
            }
        }
    }

    /** Mostly CDBs that are nearly right, since noise seldom gets past the reserved bits. */
    private static Cdb randomCdb(SplittableRandom random) {
        byte[] cdb = sparse(random, 16);
        switch (random.nextInt(8)) {
            case 0 -> random.nextBytes(cdb);
            case 1, 2, 3 -> {
                return Rig.cdb6(
                        new int[] {0x08, 0x0A, 0x0A, 0x10, 0x11}[random.nextInt(5)],
                        random.nextInt(2),
                        random.nextInt(-20, 60));
            }
            default -> cdb[0] = (byte) OPCODES[random.nextInt(OPCODES.length)];
        }
        return new Cdb(cdb);
    }

    private static byte[] sparse(SplittableRandom random, int length) {
        byte[] bytes = new byte[length];
        for (int i = 0; i < length; i++) {
            bytes[i] = (byte) (random.nextInt(5) == 0 ? random.nextInt(1 << random.nextInt(9)) : 0);
        }
        return bytes;
    }

    private static String noise(SplittableRandom random, int length) {
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        return new String(bytes, StandardCharsets.ISO_8859_1);
    }
}
