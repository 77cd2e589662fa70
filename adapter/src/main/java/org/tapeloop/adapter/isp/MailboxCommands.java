package org.tapeloop.adapter.isp;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.tapeloop.adapter.pci.DmaException;

/** The mailbox commands that concern the chip. Those that concern its port are in {@link PortCommands}. */
final class MailboxCommands {
    private static final Logger LOG = LoggerFactory.getLogger(MailboxCommands.class);
    private static final int NO_OPERATION = 0x00;
    private static final int EXECUTE_FIRMWARE = 0x02;
    private static final int REGISTER_TEST = 0x06;
    private static final int VERIFY_CHECKSUM = 0x07;
    private static final int GET_FIRMWARE_VERSION = 0x08;
    private static final int LOAD_RAM = 0x0B;
    private static final int DUMP_RAM = 0x0C;
    private static final int STOP_FIRMWARE = 0x14;
    private static final int GET_TIMEOUTS = 0x22;
    private static final int TRACE_CONTROL = 0x27;
    private static final int GET_OPTIONS = 0x28;
    private static final int READ_SFP = 0x31;
    private static final int SET_OPTIONS = 0x38;
    private static final int GET_RESOURCE_COUNTS = 0x42;
    private static final int INITIALIZE_MULTIPLE_IDS = 0x48;
    private static final int EXECUTE_IOCB = 0x54;
    private static final int SET_PARAMETERS = 0x59;
    private static final int DATA_RATE = 0x5D;
    private static final int INITIALIZE_FIRMWARE = 0x60;
    private static final int GET_FIRMWARE_STATE = 0x69;

    private static final int STATE_AWAITING_CONFIGURATION = 0;
    private static final int STATE_AWAITING_LOGIN = 2;
    private static final int STATE_READY = 3;
    private static final int STATE_NO_SIGNAL = 4;
    private static final int NO_SFP = 0x22;
    private static final int DRIVER_VERSION = 9;

    /**
     * The one firmware attribute. The count of virtual ports is zero all the same. Linux cannot restart a firmware that
     * lacks it: while it resets the chip, it lets itself send only the initialization for multiple IDs.
     */
    private static final int MULTIPLE_IDS = 1 << 2;

    /** The end of the RISC's memory. A driver sizes its buffer for firmware dumps by it. */
    private static final int LAST_RAM_WORD = 0x10FFFF;

    /** Linux moves at most its request queue's 512 KiB in one command. */
    private static final int MAX_RAM_WORDS = 1 << 18;

    /** Each unknown code is logged once in the life of the process. There are 65,536, so only the first few are. */
    private static final Set<Integer> LOGGED = ConcurrentHashMap.newKeySet();

    private static final int MAX_LOGGED = 256;

    private final Firmware firmware;
    private final int[] options = new int[3];

    MailboxCommands(Firmware firmware) {
        this.firmware = firmware;
    }

    /** Runs a command that came in a queue entry, unless it would stop that queue, hold it up or run another entry. */
    void executeFromQueue(Mailbox box) {
        if (Set.of(INITIALIZE_FIRMWARE, INITIALIZE_MULTIPLE_IDS, STOP_FIRMWARE, EXECUTE_IOCB, LOAD_RAM, DUMP_RAM)
                .contains(box.get(0))) {
            box.end(Mailbox.INVALID_COMMAND);
        } else {
            execute(box);
        }
    }

    void execute(Mailbox box) {
        try {
            dispatch(box);
        } catch (DmaException e) {
            LOG.debug("Mailbox command {} failed: {}", box.get(0), e.getMessage());
            box.end(Mailbox.HOST_INTERFACE_ERROR);
        }
    }

    private void dispatch(Mailbox box) throws DmaException {
        switch (box.get(0)) {
            // No firmware is ever run, so there is nothing to verify or to execute.
            case NO_OPERATION, VERIFY_CHECKSUM, EXECUTE_FIRMWARE -> box.complete();
            case REGISTER_TEST -> {
                for (int index = 1; index < Registers.MAILBOXES; index++) {
                    box.set(index, box.get(index));
                }
                box.complete();
            }
            case GET_FIRMWARE_VERSION -> {
                box.set(1, Firmware.VERSION.stream().mapToInt(Integer::intValue).toArray());
                box.set(4, LAST_RAM_WORD, LAST_RAM_WORD >>> 16, MULTIPLE_IDS).complete();
            }
            case LOAD_RAM, DUMP_RAM -> moveRam(box);
            case INITIALIZE_FIRMWARE, INITIALIZE_MULTIPLE_IDS -> initialize(box);
            case STOP_FIRMWARE -> {
                firmware.stop();
                box.complete();
            }
            case GET_FIRMWARE_STATE -> box.set(1, state()).complete();
            // Eight login retries, and twice R_A_TOV in tenths of a second.
            case GET_TIMEOUTS -> box.set(1, 8, 0, 200).complete();
            case GET_RESOURCE_COUNTS ->
                box.set(3, Iocbs.MAX_OPEN)
                        .set(6, Iocbs.MAX_OPEN, Iocbs.MAX_ENTRIES)
                        .set(10, Iocbs.MAX_ENTRIES)
                        .complete();
            case GET_OPTIONS -> box.set(1, options).complete();
            case SET_OPTIONS -> {
                for (int index = 0; index < options.length; index++) {
                    options[index] = box.get(1 + index);
                }
                box.complete();
            }
            case SET_PARAMETERS ->
                box.end(box.get(1) >>> 8 == DRIVER_VERSION ? Mailbox.COMPLETE : Mailbox.PARAMETER_ERROR);
            // Any value but zero in mailbox 1 asks to change the rate.
            case DATA_RATE ->
                box.set(1, Firmware.DATA_RATE).end(box.get(1) == 0 ? Mailbox.COMPLETE : Mailbox.PARAMETER_ERROR);
            case READ_SFP -> box.fail(NO_SFP);
            // Linux asks for the firmware's trace buffers at each start. There are none, and that is no news.
            case TRACE_CONTROL -> box.end(Mailbox.INVALID_COMMAND);
            case EXECUTE_IOCB -> executeIocb(box);
            default -> {
                if (!PortCommands.execute(box, firmware)) {
                    refuse(box);
                }
            }
        }
    }

    private static void refuse(Mailbox box) {
        if (LOGGED.size() < MAX_LOGGED && LOGGED.add(box.get(0))) {
            LOG.warn(
                    "The driver sent mailbox command {}h, which this adapter does not have",
                    "%04X".formatted(box.get(0)));
        }
        box.end(Mailbox.INVALID_COMMAND);
    }

    /** What is loaded is read and dropped. A dump gives the flash at its addresses, and zeros at any other. */
    private void moveRam(Mailbox box) throws DmaException {
        int first = box.get(8) << 16 | box.get(1);
        int words = box.get(4) << 16 | box.get(5);
        if (words < 0 || words > MAX_RAM_WORDS) {
            box.end(Mailbox.PARAMETER_ERROR);
            return;
        }
        if (box.get(0) == LOAD_RAM) {
            firmware.dma.read(box.address(), words * 4);
        } else {
            ByteBuf dump = Unpooled.wrappedBuffer(new byte[words * 4]);
            for (int word = 0; first >= Flash.DATA && word < words; word++) {
                dump.setIntLE(word * 4, firmware.board.flash().read(first + word));
            }
            firmware.dma.write(box.address(), dump);
        }
        box.complete();
    }

    private void initialize(Mailbox box) throws DmaException {
        InitControlBlock block = InitControlBlock.read(firmware.dma.read(box.address(), InitControlBlock.BYTES));
        if (block.isValidFor(firmware.board.card())) {
            firmware.start(block);
            box.complete();
        } else {
            box.end(Mailbox.PARAMETER_ERROR);
        }
    }

    private int state() {
        Firmware.Started started = firmware.started();
        if (started == null) {
            return STATE_AWAITING_CONFIGURATION;
        }
        return started.port().isReady()
                ? STATE_READY
                : started.port().isLinkUp() ? STATE_AWAITING_LOGIN : STATE_NO_SIGNAL;
    }

    /** Runs one queue entry from the guest's memory, and writes the first entry of its answer over it. */
    private void executeIocb(Mailbox box) throws DmaException {
        Firmware.Started started = firmware.started();
        if (started == null) {
            box.fail(Mailbox.NOT_READY);
            return;
        }
        ByteBuf entry = firmware.dma.read(box.address(), Iocb.BYTES);
        started.iocbs().execute(new Iocb(entry, true, answer -> {
            try {
                firmware.dma.write(box.address(), answer, Iocb.BYTES);
                box.complete();
            } catch (DmaException e) {
                box.end(Mailbox.HOST_INTERFACE_ERROR);
            }
        }));
    }
}
