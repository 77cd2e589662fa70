package org.tapeloop.scsi.unit;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sense.CheckCondition;

/** REPORT SUPPORTED OPERATION CODES. It answers from the unit's command table, so the two cannot disagree. */
public final class SupportedOperations {
    private static final int SERVICE_ACTION = 0x0C;
    private static final int OPTIONS = 2;
    private static final int RCTD = 7;
    private static final int OPTIONS_MASK = 0x07;
    private static final int REQUESTED_OPCODE = 3;
    private static final int REQUESTED_SERVICE_ACTION = 4;
    private static final int ALLOCATION_LENGTH = 6;

    // Reporting options
    private static final int ALL = 0;
    private static final int BY_OPCODE = 1;
    private static final int BY_SERVICE_ACTION = 2;
    private static final int BY_EITHER = 3;

    // In a descriptor of the list
    private static final int SERVACTV = 0x01;
    private static final int LIST_CTDP = 0x02;

    // In the data of one command
    private static final int NOT_SUPPORTED = 0x01;
    private static final int SUPPORTED = 0x03;
    private static final int CTDP = 0x80;

    /** The service action is 0 for a command that has none. */
    private record Operation(CommandSpec row, int serviceAction) {
        int opcode() {
            return row.opcode();
        }

        boolean hasServiceAction() {
            return !row.serviceActions().isEmpty();
        }
    }

    private SupportedOperations() {}

    /** The command's row, for a model's table. */
    public static CommandSpec command() {
        return new CommandSpec(
                        "REPORT SUPPORTED OPERATION CODES",
                        "A3 1F 87 FF FFFF FFFFFFFF 00 00",
                        SupportedOperations::report)
                .serviceAction(SERVICE_ACTION);
    }

    private static void report(Command command) {
        Cdb cdb = command.cdb();
        List<Operation> operations = command.unit()
                .commands()
                .rows()
                .flatMap(row -> (row.serviceActions().isEmpty() ? List.of(0) : row.serviceActions())
                        .stream().map(action -> new Operation(row, action)))
                .sorted(Comparator.comparingInt(Operation::opcode).thenComparingInt(Operation::serviceAction))
                .toList();
        boolean timeouts = cdb.bit(OPTIONS, RCTD);
        byte[] data = switch (cdb.u8(OPTIONS) & OPTIONS_MASK) {
            case ALL -> list(operations, timeouts);
            case BY_OPCODE, BY_SERVICE_ACTION, BY_EITHER ->
                requested(operations, cdb)
                        .map(one -> describe(one, timeouts))
                        .orElse(Bytes.page(0, NOT_SUPPORTED, new byte[0]));
            default -> throw CheckCondition.invalidCdbField(OPTIONS, 2);
        };
        command.reply(data, cdb.u32(ALLOCATION_LENGTH));
    }

    private static byte[] list(List<Operation> operations, boolean timeouts) {
        byte[] descriptors = Bytes.concat(operations.stream()
                .map(each -> Bytes.concat(
                        new byte[] {(byte) each.opcode(), 0},
                        Bytes.number(each.serviceAction(), 2),
                        Bytes.number((timeouts ? LIST_CTDP : 0) | (each.hasServiceAction() ? SERVACTV : 0), 2),
                        Bytes.number(each.row().usage().length, 2),
                        timeouts(each, timeouts)))
                .toList());
        return Bytes.concat(Bytes.number(descriptors.length, Integer.BYTES), descriptors);
    }

    private static Optional<Operation> requested(List<Operation> operations, Cdb cdb) {
        int option = cdb.u8(OPTIONS) & OPTIONS_MASK;
        List<Operation> ofOpcode = operations.stream()
                .filter(each -> each.opcode() == cdb.u8(REQUESTED_OPCODE))
                .toList();
        if (ofOpcode.stream().anyMatch(each -> option == (each.hasServiceAction() ? BY_OPCODE : BY_SERVICE_ACTION))) {
            throw CheckCondition.invalidCdbField(OPTIONS, 2);
        }
        return ofOpcode.stream()
                .filter(each -> option == BY_OPCODE || each.serviceAction() == cdb.u16(REQUESTED_SERVICE_ACTION))
                .findFirst();
    }

    /** The usage data has the service action itself in place of that field's mask. */
    private static byte[] describe(Operation operation, boolean timeouts) {
        byte[] usage = operation.row().usage();
        if (operation.hasServiceAction()) {
            usage[1] = (byte) ((usage[1] & 0xE0) | operation.serviceAction());
        }
        return Bytes.concat(Bytes.page(0, (timeouts ? CTDP : 0) | SUPPORTED, usage), timeouts(operation, timeouts));
    }

    /** The command timeouts descriptor, if it is wanted: no nominal time, and the recommended timeout. */
    private static byte[] timeouts(Operation operation, boolean wanted) {
        return wanted
                ? Bytes.concat(
                        Bytes.hex("000A 00 00 00000000"),
                        Bytes.number(operation.row().timeout().toSeconds(), Integer.BYTES))
                : new byte[0];
    }
}
