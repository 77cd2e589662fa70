package org.tapeloop.adapter;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.time.Duration;
import java.util.Arrays;
import java.util.OptionalInt;
import java.util.Random;
import org.tapeloop.adapter.isp.Card;
import org.tapeloop.appliance.exercise.VirtualLibrary;
import org.tapeloop.lab.TopologyKind;

/** A started adapter on a simulated library whose drive is loaded. Closing it checks that no buffer has leaked. */
final class Rig implements AutoCloseable {
    /** A status entry's completion status, and its SCSI status with FCP_RSP's flags. */
    static final String GOOD = "0000 0000";

    final VirtualLibrary library;
    final SimulatedGuest guest;
    final Driver driver;
    Driver.Target drive;

    Rig(TopologyKind topology) {
        this(topology, true);
    }

    Rig(TopologyKind topology, boolean fcTape) {
        library = new VirtualLibrary(topology);
        guest = new SimulatedGuest(library, new Card(SimulatedGuest.NAME, OptionalInt.empty(), fcTape));
        driver = new Driver(guest).start();
        driver.idle(Duration.ofSeconds(5));
        Driver.Target changer = driver.find(VirtualLibrary.CHANGER.bits());
        awaitReady(changer);
        assertThat(status(driver.run(changer, "a5 00 00 00 03 e8 01 f4 00 00 00 00")))
                .isEqualTo(GOOD);
        findDrive();
        driver.events.clear();
    }

    void findDrive() {
        drive = driver.find(VirtualLibrary.DRIVE.bits());
        awaitReady(drive);
    }

    private void awaitReady(Driver.Target target) {
        for (int tries = 0; !status(driver.run(target, "00")).equals(GOOD); tries++) {
            assertThat(tries).isLessThan(5);
        }
    }

    static String status(ByteBuf entry) {
        assertThat(entry.getUnsignedByte(3)).as("the entry status").isZero();
        assertThat(entry.getUnsignedByte(0)).as("the entry's type").isEqualTo((short) 3);
        return "%04x %04x".formatted(entry.getUnsignedShortLE(8), entry.getUnsignedShortLE(22));
    }

    static byte[] block(int seed, int bytes) {
        byte[] block = new byte[bytes];
        new Random(seed).nextBytes(block);
        return block;
    }

    void good(String cdb) {
        assertThat(status(driver.run(drive, cdb))).as(cdb).isEqualTo(GOOD);
    }

    String write(byte[] block) {
        driver.memory.setBytes(Driver.DATA, block);
        return status(driver.run(Driver.transfer(drive, true, block.length)));
    }

    void expectBlock(byte[] block) {
        driver.memory.setZero(Driver.DATA, block.length);
        assertThat(status(driver.run(Driver.transfer(drive, false, block.length))))
                .isEqualTo(GOOD);
        assertThat(Arrays.mismatch(ByteBufUtil.getBytes(driver.memory, Driver.DATA, block.length), block))
                .isEqualTo(-1);
    }

    /** Writes three blocks and a filemark from the beginning, and finds just those on the tape. */
    void backUpAndRestore() {
        good("01");
        for (int seed = 0; seed < 3; seed++) {
            assertThat(write(block(seed, 40_000))).isEqualTo(GOOD);
        }
        good("10 00 00 00 01 00");
        good("01");
        for (int seed = 0; seed < 3; seed++) {
            expectBlock(block(seed, 40_000));
        }
        good("11 01 00 00 01 00");
        driver.run(Driver.command(drive, "34", 2, 20, 20));
        assertThat(driver.memory.getInt(Driver.DATA + 4)).as("the position").isEqualTo(4);
        good("11 03");
        driver.run(Driver.command(drive, "34", 2, 20, 20));
        assertThat(driver.memory.getInt(Driver.DATA + 4)).as("the end of data").isEqualTo(4);
    }

    String hex(int offset, int bytes) {
        return ByteBufUtil.hexDump(driver.memory, offset, bytes);
    }

    @Override
    public void close() {
        guest.close();
        library.close();
        assertThat(library.usedBufferBytes()).as("leaked bytes").isZero();
    }
}
