package org.tapeloop.iscsi;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.UnpooledByteBufAllocator;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.tapeloop.runtime.VirtualScheduler;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.sam.TargetPortId;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseFormat;
import org.tapeloop.scsi.unit.Command;
import org.tapeloop.scsi.unit.CommandSpec;
import org.tapeloop.scsi.unit.LogicalUnit;
import org.tapeloop.scsi.unit.TargetPort;
import org.tapeloop.scsi.unit.UnitRules;

/**
 * A portal on virtual time, with two targets in front of one logical unit. The unit keeps the blocks that are written,
 * and a read returns the last. Closing the rig checks that every buffer was released.
 */
final class Rig implements AutoCloseable {
    static final String TARGET = "iqn.2026-12.test:drive0";
    static final String OTHER_TARGET = "iqn.2026-12.test:drive1";

    final VirtualScheduler time = new VirtualScheduler();
    final UnpooledByteBufAllocator allocator = new UnpooledByteBufAllocator(true, true);
    final List<byte[]> blocks = new ArrayList<>();
    final LogicalUnit unit =
            new LogicalUnit("drive", new UnitRules(SenseFormat.SHORTEST).queue(UnitRules.Overlap.QUEUE, 64), time);
    final Portal portal;

    Rig() {
        this(Gate.OPEN);
    }

    Rig(Gate gate) {
        unit.add(new CommandSpec("TEST UNIT READY", "00 00 00 00 00 00", Command::good))
                .add(new CommandSpec("WRITE", "0A 00 FF FF FF 00", this::write))
                .add(new CommandSpec("READ", "08 00 FF FF FF 00", this::read));
        portal = new Portal(gate, time, allocator, new Random(1));
        portal.add(new IscsiTarget(TARGET, "drive0", port(new TargetPortId.Iscsi(TARGET, 2))));
        portal.add(new IscsiTarget(OTHER_TARGET, "drive1", port(new TargetPortId.Iscsi(OTHER_TARGET, 3))));
    }

    TargetPort port(TargetPortId id) {
        return new TargetPort(1, id, LogicalUnit.absent("none", SenseFormat.SHORTEST)).register(Lun.ZERO, unit);
    }

    private void write(Command command) {
        command.receive(command.cdb().u24(2), data -> {
            blocks.add(ByteBufUtil.getBytes(data));
            command.good();
        });
    }

    /** As on a tape, a block that is shorter than was asked for comes with CHECK CONDITION. */
    private void read(Command command) {
        byte[] block = blocks.isEmpty() ? new byte[0] : blocks.get(blocks.size() - 1);
        ByteBuf data = allocator.directBuffer().writeBytes(block);
        if (block.length < command.cdb().u24(2)) {
            command.fail(Sense.NONE, data);
        } else {
            command.reply(data);
        }
    }

    /** A host that has logged in with these further keys, and has taken its unit attention. */
    Host host(String name, String... keys) {
        Host host = new Host(this, name);
        host.logIn(TARGET, keys);
        assertThat(host.testUnitReady()).startsWith("6/29/");
        return host;
    }

    static byte[] block(int length) {
        byte[] block = new byte[length];
        new Random(length).nextBytes(block);
        return block;
    }

    @Override
    public void close() {
        portal.stop();
        time.settle();
        assertThat(allocator.metric().usedDirectMemory())
                .as("bytes not released")
                .isZero();
        assertThat(time.pending()).as("timers left").isZero();
    }
}
