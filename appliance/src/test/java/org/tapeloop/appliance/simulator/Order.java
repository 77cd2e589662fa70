package org.tapeloop.appliance.simulator;

import io.netty.buffer.ByteBufAllocator;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import org.tapeloop.fc.fcp.initiator.ScsiRequest;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Lun;

/** One command. Its number travels in the unused end of its CDB, so that a device's report can be matched with it. */
final class Order {
    enum Kind {
        TEST_UNIT_READY,
        READ,
        WRITE,
        WRITE_FILEMARK,
        LOCATE,
        READ_POSITION,
        UNLOAD,
        MOVE_MEDIUM,
        READ_ELEMENT_STATUS
    }

    /** Enough for a report of two frames. */
    static final int REPORTED_CELLS = 120;

    private static final int NUMBER_AT = 12;
    private static final int POSITION_BYTES = 20;
    private static final int REPORT_BYTES = 4096;

    final int number;
    final int host;
    final Kind kind;

    /** The length of a READ or WRITE, the block of a LOCATE, or a move's source and destination, 16 bits each. */
    final int argument;

    /** Its place among the commands that the hosts have sent. */
    int turn;

    /** How it ended at the device, or null while it has not run. */
    String outcome;

    boolean movedData;
    Predicate<byte[]> isRightData = data -> data.length == 0;

    /** What the host was told, or null while it waits. */
    String told;

    Order(int number, int host, Kind kind, int argument) {
        this.number = number;
        this.host = host;
        this.kind = kind;
        this.argument = argument;
    }

    static int numberIn(Cdb cdb) {
        return (int) cdb.u32(NUMBER_AT);
    }

    boolean isForChanger() {
        return kind == Kind.MOVE_MEDIUM || kind == Kind.READ_ELEMENT_STATUS;
    }

    /** What a WRITE writes. */
    byte[] block() {
        byte[] block = new byte[argument];
        new SplittableRandom(number).nextBytes(block);
        return block;
    }

    ScsiRequest request(ByteBufAllocator allocator, Duration timeout) {
        ByteBuffer bytes = ByteBuffer.allocate(Cdb.MAX_BYTES).putInt(NUMBER_AT, number);
        int dataIn = 0;
        switch (kind) {
            case TEST_UNIT_READY -> bytes.put((byte) 0x00);
            case READ -> {
                bytes.put((byte) 0x08).putInt(argument);
                dataIn = argument;
            }
            case WRITE -> bytes.put((byte) 0x0A).putInt(argument);
            case WRITE_FILEMARK -> bytes.put((byte) 0x10).putInt(1);
            case LOCATE -> bytes.put((byte) 0x2B).putInt(3, argument);
            case READ_POSITION -> {
                bytes.put((byte) 0x34);
                dataIn = POSITION_BYTES;
            }
            case UNLOAD -> bytes.put((byte) 0x1B);
            case MOVE_MEDIUM -> bytes.put((byte) 0xA5).putInt(4, argument);
            case READ_ELEMENT_STATUS -> {
                bytes.putShort((short) 0xB802).putShort((short) SimulatedLibrary.FIRST_CELL);
                bytes.putShort((short) REPORTED_CELLS).putInt(REPORT_BYTES);
                dataIn = REPORT_BYTES;
            }
        }
        Cdb cdb = new Cdb(bytes.array());
        return kind == Kind.WRITE
                ? ScsiRequest.write(
                        Lun.ZERO, cdb, allocator.heapBuffer(argument).writeBytes(block()), timeout)
                : ScsiRequest.read(Lun.ZERO, cdb, dataIn, timeout);
    }

    @Override
    public String toString() {
        String detail = kind == Kind.MOVE_MEDIUM ? (argument >>> 16) + " to " + (argument & 0xFFFF) : "" + argument;
        return "#%d %s %s of host%d".formatted(number, kind, detail, host);
    }
}
