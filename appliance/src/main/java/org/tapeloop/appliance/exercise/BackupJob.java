package org.tapeloop.appliance.exercise;

import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.Random;
import java.util.function.Consumer;
import org.tapeloop.changer.element.Element;
import org.tapeloop.fc.fcp.FcpRsp;
import org.tapeloop.fc.fcp.initiator.FcpInitiator;
import org.tapeloop.fc.fcp.initiator.RemoteTarget;
import org.tapeloop.fc.fcp.initiator.ScsiRequest;
import org.tapeloop.fc.fcp.initiator.ScsiResult;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.runtime.Timer;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.sam.Opcode;
import org.tapeloop.scsi.sam.Status;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.SenseKey;

/**
 * What the built-in host does in a {@link VirtualLibrary}, over and over: it mounts the cartridge, writes a file that
 * differs each time, reads it back and compares, and puts the cartridge away. Whenever it cannot be sure where the tape
 * or the cartridge is, it starts again from the inventory.
 */
public final class BackupJob {
    private static final int BLOCKS = 4;

    /** Four frames, so that a sequence has a first, a middle and a last one. */
    private static final int BLOCK_BYTES = 8000;

    private static final Duration PACE = Duration.ofMillis(20);
    private static final Duration BACK_OFF = Duration.ofMillis(200);
    private static final Duration ULP_TOV = Duration.ofMinutes(10);

    private static final Cdb LOAD = Cdb.parse("1B 00 00 00 01 00");
    private static final Cdb UNLOAD = Cdb.parse("1B 00 00 00 00 00");
    private static final Cdb REWIND = Cdb.parse("01 00 00 00 00 00");
    private static final Cdb WRITE_FILEMARK = Cdb.parse("10 00 00 00 01 00");
    private static final Cdb WRITE = Cdb.parse("0A 00 %06X 00".formatted(BLOCK_BYTES));
    private static final Cdb READ = Cdb.parse("08 00 %06X 00".formatted(BLOCK_BYTES));

    private static final int STATUS_REPORT_BYTES = 255;
    private static final int FIRST_ELEMENT_FLAGS = 18;
    private static final int FULL = 0x01;
    private static final int SENSE_KEY = 2;
    private static final int SENSE_CODE = 12;

    private final FcpInitiator initiator;
    private final Timer timer;
    private final int cell;
    private final int bay;
    private long attempt;
    private long verified;
    private long mismatches;

    public BackupJob(VirtualLibrary library, FcpInitiator initiator) {
        this.initiator = initiator;
        timer = new Timer(library.scheduler());
        cell = library.changer().addresses().addressOf(Element.cell(0));
        bay = library.changer().addresses().addressOf(Element.drive(0));
    }

    public void start() {
        attempt++;
        Cdb askBay = Cdb.parse("B8 04 %04X 0001 00 %06X 00 00".formatted(bay, STATUS_REPORT_BYTES));
        send(VirtualLibrary.CHANGER, askBay, STATUS_REPORT_BYTES, new byte[0], report -> {
            Runnable backUp = () -> atDrive(LOAD, () -> atDrive(REWIND, () -> write(0)));
            if (report.length > FIRST_ELEMENT_FLAGS && (report[FIRST_ELEMENT_FLAGS] & FULL) != 0) {
                backUp.run();
            } else {
                move(cell, bay, backUp);
            }
        });
    }

    /** The files that have been read back as they were written. */
    public long verified() {
        return verified;
    }

    /** The blocks that came back with GOOD status and other data than had been written with GOOD status. */
    public long mismatches() {
        return mismatches;
    }

    private void write(int block) {
        if (block == BLOCKS) {
            atDrive(WRITE_FILEMARK, () -> atDrive(REWIND, () -> read(0)));
        } else {
            send(VirtualLibrary.DRIVE, WRITE, 0, contentOf(block), none -> write(block + 1));
        }
    }

    private void read(int block) {
        if (block == BLOCKS) {
            verified++;
            atDrive(UNLOAD, () -> move(bay, cell, this::start));
            return;
        }
        send(VirtualLibrary.DRIVE, READ, BLOCK_BYTES, new byte[0], data -> {
            if (Arrays.equals(data, contentOf(block))) {
                read(block + 1);
            } else {
                mismatches++;
                start();
            }
        });
    }

    private byte[] contentOf(int block) {
        byte[] content = new byte[BLOCK_BYTES];
        new Random(attempt * BLOCKS + block).nextBytes(content);
        return content;
    }

    private void move(int from, int to, Runnable then) {
        Cdb move = Cdb.parse("A5 00 0000 %04X %04X 0000 00 00".formatted(from, to));
        send(VirtualLibrary.CHANGER, move, 0, new byte[0], none -> then.run());
    }

    private void atDrive(Cdb cdb, Runnable then) {
        send(VirtualLibrary.DRIVE, cdb, 0, new byte[0], none -> then.run());
    }

    private void send(Wwn port, Cdb cdb, int bytesIn, byte[] out, Consumer<byte[]> then) {
        RemoteTarget target = initiator.targets().stream()
                .filter(each -> each.portName().equals(port))
                .findFirst()
                .orElseThrow();
        ScsiRequest request = out.length > 0
                ? ScsiRequest.write(Lun.ZERO, cdb, Unpooled.wrappedBuffer(out), ULP_TOV)
                : ScsiRequest.read(Lun.ZERO, cdb, bytesIn, ULP_TOV);
        target.execute(request, result -> {
            if (!(result instanceof ScsiResult.Answered answer)) {
                timer.start(BACK_OFF, this::start);
                return;
            }
            byte[] data = ByteBufUtil.getBytes(answer.dataIn());
            answer.dataIn().release();
            if (answer.response().status() == Status.GOOD.code()) {
                timer.start(PACE, () -> then.accept(data));
            } else {
                timer.start(
                        BACK_OFF,
                        mayRepeat(cdb, answer.response()) ? () -> send(port, cdb, bytesIn, out, then) : this::start);
            }
        });
    }

    /** The command has not run, and nothing has happened that it depends on. */
    private static boolean mayRepeat(Cdb cdb, FcpRsp response) {
        if (response.sense().length < SENSE_CODE + 2) {
            return response.status() == Status.BUSY.code();
        }
        ByteBuffer sense = ByteBuffer.wrap(response.sense());
        boolean attention = (sense.get(SENSE_KEY) & 0x0F) == SenseKey.UNIT_ATTENTION.code();
        return sense.getChar(SENSE_CODE) == Asc.BECOMING_READY.code()
                || (attention && Opcode.isAny(cdb, Opcode.LOAD_UNLOAD, Opcode.READ_ELEMENT_STATUS));
    }
}
