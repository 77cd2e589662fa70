package org.tapeloop.adapter.isp;

import io.netty.buffer.ByteBuf;
import java.util.HashMap;
import java.util.Map;
import org.tapeloop.adapter.port.AdapterPort;

/** Hands each request to the code for its kind, and keeps the open ones by their handles so that they can be aborted. */
final class Iocbs {
    /** The requests that may be open at once. The driver is told this number as the count of exchanges. */
    static final int MAX_OPEN = 1024;

    /** The queue entries that the driver is told it may have open. A command of 1,024 segments takes 206. */
    static final int MAX_ENTRIES = 4096;

    private static final int MARKER = 0x04;
    private static final int TASK_MANAGEMENT = 0x14;
    private static final int COMMAND = 0x18;
    private static final int CT_PASS_THROUGH = 0x29;
    private static final int ABORT = 0x33;
    private static final int MAILBOX = 0x39;
    private static final int LOGIN_OR_LOGOUT = 0x52;
    private static final int ELS_PASS_THROUGH = 0x53;
    private static final int MAILBOXES_IN_ENTRY = 28;

    private final Firmware firmware;
    private final AdapterPort port;
    private final ScsiCommands commands;
    private final LoginIocbs logins;
    private final PassThrough passThrough;
    private final Map<Integer, Iocb> abortable = new HashMap<>();
    private int open;

    Iocbs(Firmware firmware, AdapterPort port) {
        this.firmware = firmware;
        this.port = port;
        commands = new ScsiCommands(port, firmware.dma, firmware.board.allocator());
        logins = new LoginIocbs(port);
        passThrough = new PassThrough(port, firmware.dma);
    }

    void execute(Iocb iocb) {
        // Aborts have room of their own, or a driver with every exchange stuck could not free one.
        if (iocb.type() == ABORT ? open >= 2 * MAX_OPEN : open >= MAX_OPEN || !port.hasRoom()) {
            iocb.refuse(Iocb.BUSY);
            return;
        }
        open++;
        iocb.afterAnswer(() -> {
            open--;
            abortable.remove(iocb.handle(), iocb);
        });
        if (!iocb.inMailbox && iocb.type() != ABORT) {
            abortable.putIfAbsent(iocb.handle(), iocb);
        }
        switch (iocb.type()) {
            case COMMAND -> commands.execute(iocb);
            case TASK_MANAGEMENT -> commands.manage(iocb);
            case LOGIN_OR_LOGOUT -> logins.execute(iocb);
            case CT_PASS_THROUGH -> passThrough.commonTransport(iocb);
            case ELS_PASS_THROUGH -> passThrough.linkService(iocb);
            case ABORT -> abort(iocb);
            case MAILBOX -> mailbox(iocb);
            // A marker lets commands flow again after a reset. This firmware holds none back.
            case MARKER -> iocb.answer(iocb.echo());
            default -> iocb.refuse(Iocb.INVALID_TYPE);
        }
    }

    /** Aborts the request whose handle is at offset 12. That request is answered first. */
    private void abort(Iocb iocb) {
        Iocb doomed = abortable.get(iocb.entries.getIntLE(12));
        if (doomed == null) {
            iocb.complete(Completion.ERROR);
        } else {
            doomed.afterAnswer(() -> iocb.complete(Completion.COMPLETE));
            doomed.abort();
        }
    }

    /** Runs the mailbox command whose registers are at offset 8. */
    private void mailbox(Iocb iocb) {
        int[] in = new int[MAILBOXES_IN_ENTRY];
        for (int index = 0; index < in.length; index++) {
            in[index] = iocb.u16(8 + 2 * index);
        }
        firmware.commands.executeFromQueue(new Mailbox(in, out -> {
            ByteBuf answer = iocb.echo();
            for (int index = 0; index < MAILBOXES_IN_ENTRY; index++) {
                answer.setShortLE(8 + 2 * index, out[index]);
            }
            iocb.answer(answer);
        }));
    }
}
