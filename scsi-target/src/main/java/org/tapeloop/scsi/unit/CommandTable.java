package org.tapeloop.scsi.unit;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.FieldPointer;
import org.tapeloop.scsi.sense.Sense;

/** A model's commands, by opcode and service action. */
final class CommandTable {
    private static final String UNSUPPORTED = "UNSUPPORTED";

    private final Map<Integer, List<CommandSpec>> byOpcode = new HashMap<>();
    private final CommandSpec unknownOpcode;
    private final CommandSpec unknownServiceAction = refusal(
                    Sense.illegalRequest(Asc.INVALID_FIELD_IN_CDB).at(FieldPointer.cdb(1, 4)))
            .when(this::opcodePassesPersistent, Trait.PASSES_PERSISTENT_RESERVATION);

    CommandTable(Sense unknownOpcode) {
        this.unknownOpcode = refusal(unknownOpcode);
    }

    void add(CommandSpec spec) {
        List<CommandSpec> rows = byOpcode.computeIfAbsent(spec.opcode(), opcode -> new ArrayList<>());
        if (rows.stream().anyMatch(spec::overlaps)) {
            throw new IllegalArgumentException(spec.name() + " has the opcode of another command");
        }
        rows.add(spec);
    }

    Stream<CommandSpec> rows() {
        return byOpcode.values().stream().flatMap(List::stream);
    }

    /** The CDB's row, or one that refuses it. */
    CommandSpec find(Cdb cdb) {
        List<CommandSpec> rows = byOpcode.get(cdb.opcode());
        if (rows == null) {
            return unknownOpcode;
        }
        for (CommandSpec row : rows) {
            if (row.serves(cdb)) {
                return row;
            }
        }
        return unknownServiceAction;
    }

    /** Manuals list conflicts by opcode, so what holds for all its service actions holds for an unknown one. */
    private boolean opcodePassesPersistent(Cdb cdb) {
        return byOpcode.getOrDefault(cdb.opcode(), List.of()).stream()
                .allMatch(row -> row.has(Trait.PASSES_PERSISTENT_RESERVATION, cdb));
    }

    private static CommandSpec refusal(Sense sense) {
        // A deferred error waits for a command that the host expects to work.
        return new CommandSpec(UNSUPPORTED, "00", command -> command.fail(sense)).with(Trait.PASSES_DEFERRED_ERROR);
    }
}
