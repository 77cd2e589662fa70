package org.tapeloop.adapter.isp;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Map;
import java.util.Queue;
import org.jspecify.annotations.Nullable;
import org.tapeloop.adapter.pci.DmaException;
import org.tapeloop.adapter.port.AdapterPort;
import org.tapeloop.adapter.port.PortEntry;
import org.tapeloop.fc.fcp.FcpCmnd;
import org.tapeloop.fc.fcp.TaskManagement;
import org.tapeloop.fc.fcp.initiator.ImagePair;
import org.tapeloop.fc.fcp.initiator.ScsiRequest;
import org.tapeloop.fc.fcp.initiator.ScsiResult;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sam.Lun;
import org.tapeloop.scsi.sam.Task;

/**
 * Runs the driver's SCSI commands (entry type 7) and task management functions as FCP exchanges. A command's data is
 * copied whole, before it is sent or after its status has come, because recovery may need any part of it again.
 *
 * <pre>
 * command           8 N_Port handle   10 timeout   12 segments   16 LUN (8)   24 direction   26 task attribute
 *                   28 CDB (16)       44 length    48 address (3)             52 first segment
 * task management   8 N_Port handle   14 timeout   16 LUN (8)    24 function  48 address (3)
 * </pre>
 */
final class ScsiCommands {
    /** The data of the commands under way. Further commands wait their turn. */
    private static final int MAX_BUFFERED_BYTES = 64 << 20;

    /** A timeout of zero, which Linux always gives, leaves it to the driver to abort a command. */
    private static final Duration NO_TIMEOUT = Duration.ofDays(365);

    private static final int WRITE = 1;
    private static final int READ = 2;
    private static final int FCP_CLEAR_ACA = 0x40;

    /** The entry's bit for each task management function, and FCP_CMND's. */
    private static final Map<Integer, Integer> FUNCTIONS = Map.of(
            0x01, FCP_CLEAR_ACA,
            0x02, TaskManagement.TARGET_RESET.flag(),
            0x04, TaskManagement.CLEAR_TASK_SET.flag(),
            0x08, TaskManagement.ABORT_TASK_SET.flag(),
            0x10, TaskManagement.LOGICAL_UNIT_RESET.flag());

    private record Command(
            Iocb iocb,
            ImagePair pair,
            FcpCmnd fcp,
            @Nullable ScatterList data,
            Duration timeout) {
        int bytes() {
            return (int) fcp.dataLength();
        }
    }

    private final AdapterPort port;
    private final Dma dma;
    private final ByteBufAllocator allocator;
    private final Queue<Command> waiting = new ArrayDeque<>();
    private int bufferedBytes;

    ScsiCommands(AdapterPort port, Dma dma, ByteBufAllocator allocator) {
        this.port = port;
        this.dma = dma;
        this.allocator = allocator;
    }

    void execute(Iocb iocb) {
        int direction = iocb.u16(24);
        long bytes = direction == 0 ? 0 : iocb.entries.getUnsignedIntLE(44);
        ScatterList data = ScatterList.of(iocb, 52, 0, iocb.u16(12));
        if (data == null) {
            iocb.refuse(Iocb.INVALID_COUNT);
            return;
        }
        if (direction > READ || bytes > Task.MAX_TRANSFER_BYTES || bytes > data.bytes()) {
            iocb.refuse(Iocb.INVALID_PARAMETER);
            return;
        }
        ImagePair pair = pairFor(iocb);
        if (pair != null) {
            Cdb cdb = new Cdb(iocb.wireBytes(28, Cdb.MAX_BYTES).array());
            FcpCmnd fcp = new FcpCmnd(
                    lun(iocb), iocb.entries.getByte(26) & 7, 0, direction == READ, direction == WRITE, cdb, bytes);
            Command command = new Command(iocb, pair, fcp, data, timeout(iocb.u16(10)));
            iocb.onAbort(() -> {
                waiting.remove(command);
                iocb.answer(StatusEntry.of(iocb, Completion.ABORTED));
                port.local().scheduler().execute(this::startWaiting);
            });
            waiting.add(command);
            startWaiting();
        }
    }

    void manage(Iocb iocb) {
        Integer function = FUNCTIONS.get(iocb.entries.getIntLE(24));
        if (function == null) {
            iocb.refuse(Iocb.INVALID_PARAMETER);
            return;
        }
        ImagePair pair = pairFor(iocb);
        if (pair != null) {
            Lun lun = lun(iocb);
            boolean everyUnit = function == TaskManagement.TARGET_RESET.flag();
            // A command that has not been sent must not run after the function that was meant to end it.
            waiting.stream()
                    .filter(command -> command.pair.equals(pair)
                            && (everyUnit || command.fcp.lun().equals(lun)))
                    .toList()
                    .forEach(command -> command.iocb.abort());
            FcpCmnd fcp = new FcpCmnd(lun, FcpCmnd.SIMPLE, function, false, false, new Cdb(new byte[1]), 0);
            start(new Command(iocb, pair, fcp, null, timeout(iocb.u16(14))));
        }
    }

    /** The process login with the port that the request names. Without one, the request is answered. */
    private @Nullable ImagePair pairFor(Iocb iocb) {
        PortEntry entry = port.database().withHandle(iocb.u16(8));
        if (entry == null || entry.pair() == null) {
            iocb.answer(StatusEntry.of(iocb, Completion.PORT_LOGGED_OUT));
        } else if (entry.portId() != iocb.portId(48)) {
            iocb.answer(StatusEntry.of(iocb, Completion.PORT_CHANGED));
        } else {
            return entry.pair();
        }
        return null;
    }

    private static Lun lun(Iocb iocb) {
        return new Lun(iocb.wireBytes(16, 8).getLong(0));
    }

    private static Duration timeout(int seconds) {
        return seconds == 0 ? NO_TIMEOUT : Duration.ofSeconds(seconds);
    }

    private void startWaiting() {
        while (!waiting.isEmpty() && bufferedBytes + waiting.element().bytes() <= MAX_BUFFERED_BYTES) {
            start(waiting.remove());
        }
    }

    private void start(Command command) {
        Iocb iocb = command.iocb;
        if (!port.database().isCurrent(command.pair)) {
            iocb.answer(StatusEntry.of(iocb, Completion.PORT_LOGGED_OUT));
            return;
        }
        ByteBuf dataOut =
                command.fcp.writes() ? allocator.directBuffer(command.bytes(), command.bytes()) : Unpooled.EMPTY_BUFFER;
        try {
            if (command.data != null) {
                command.data.gather(dma, dataOut);
            }
        } catch (DmaException e) {
            dataOut.release();
            iocb.answer(StatusEntry.of(iocb, Completion.DMA_ERROR));
            return;
        }
        bufferedBytes += command.bytes();
        iocb.onAbort(port.tasks()
                .start(command.pair, new ScsiRequest(command.fcp, dataOut, command.timeout), result -> {
                    dataOut.release();
                    bufferedBytes -= command.bytes();
                    iocb.answer(statusOf(command, result));
                    startWaiting();
                })::abort);
    }

    private ByteBuf statusOf(Command command, ScsiResult result) {
        if (!(result instanceof ScsiResult.Answered answered)) {
            return StatusEntry.of(command.iocb, completionOf(((ScsiResult.Failed) result).cause()));
        }
        ByteBuf dataIn = answered.dataIn();
        try {
            long residual = command.fcp.reads()
                    ? command.bytes() - dataIn.readableBytes()
                    : Math.min(command.bytes(), Math.max(0, answered.response().residual()));
            if (command.data != null) {
                command.data.scatter(dma, dataIn);
            }
            return StatusEntry.of(command.iocb, answered.response(), residual);
        } catch (DmaException e) {
            return StatusEntry.of(command.iocb, Completion.DMA_ERROR);
        } finally {
            dataIn.release();
        }
    }

    private static Completion completionOf(ScsiResult.Cause cause) {
        return switch (cause) {
            case TRANSPORT -> Completion.TRANSPORT_ERROR;
            case TIMEOUT -> Completion.TIMEOUT;
            case ABORTED -> Completion.ABORTED;
            case ABORTED_BY_TARGET -> Completion.ABORTED_BY_TARGET;
            case LOGGED_OUT -> Completion.PORT_LOGGED_OUT;
        };
    }
}
