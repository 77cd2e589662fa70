package org.tapeloop.scsi.unit;

import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.tapeloop.scsi.field.FieldMask;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.CheckCondition;

/** One row of a model's command table. */
public final class CommandSpec {
    private static final int NO_SERVICE_ACTION = -1;

    private final String name;
    private final FieldMask usage;
    private final int opcode;
    private final Consumer<Command> handler;
    private final Map<Trait, Predicate<Cdb>> traits = new EnumMap<>(Trait.class);
    private int serviceAction = NO_SERVICE_ACTION;
    private List<Integer> serviceActions = List.of();
    private Duration timeout = Duration.ZERO;

    /**
     * Describes a command.
     *
     * @param name as the standard spells it, for logs and metrics
     * @param usage the opcode, then the bits that may be set in each further byte of the CDB, as a {@link FieldMask}:
     *     {@code "12 01 FF FFFF 00"}. Any other bit is an invalid field.
     * @param handler ends the command, in the call or later; see {@link Command}
     */
    public CommandSpec(String name, String usage, Consumer<Command> handler) {
        this.name = name;
        this.usage = new FieldMask(usage);
        this.opcode = Byte.toUnsignedInt(this.usage.toByteArray()[0]);
        this.handler = handler;
    }

    /** Makes this the row for one value of byte 1, bits 4 to 0, which the usage must allow. */
    public CommandSpec serviceAction(int value) {
        serviceAction = value;
        return handlesServiceActions(value);
    }

    /** Names, for {@link SupportedOperations}, the service actions of a row whose handler tells them apart itself. */
    public CommandSpec handlesServiceActions(Integer... values) {
        serviceActions = List.of(values);
        return this;
    }

    /** How long {@link SupportedOperations} advises a host to wait for the command. */
    public CommandSpec timeout(Duration recommended) {
        timeout = recommended;
        return this;
    }

    public CommandSpec with(Trait... always) {
        return when(cdb -> true, always);
    }

    /** Gives the traits to the CDBs that meet the condition. */
    public CommandSpec when(Predicate<Cdb> condition, Trait... sometimes) {
        for (Trait trait : sometimes) {
            traits.put(trait, condition);
        }
        return this;
    }

    /** Lets the command pass every pending condition and reservation, as INQUIRY and REQUEST SENSE do. */
    public CommandSpec alwaysAllowed() {
        return with(
                Trait.PASSES_UNIT_ATTENTION,
                Trait.PASSES_DEFERRED_ERROR,
                Trait.PASSES_RESERVATION,
                Trait.PASSES_PERSISTENT_RESERVATION);
    }

    String name() {
        return name;
    }

    int opcode() {
        return opcode;
    }

    byte[] usage() {
        return usage.toByteArray();
    }

    List<Integer> serviceActions() {
        return serviceActions;
    }

    /** Zero if none is stated. */
    Duration timeout() {
        return timeout;
    }

    boolean serves(Cdb cdb) {
        return serviceAction == NO_SERVICE_ACTION || serviceAction == (cdb.u8(1) & 0x1F);
    }

    boolean overlaps(CommandSpec other) {
        return serviceAction == other.serviceAction
                || Math.min(serviceAction, other.serviceAction) == NO_SERVICE_ACTION;
    }

    boolean has(Trait trait, Cdb cdb) {
        Predicate<Cdb> condition = traits.get(trait);
        return condition != null && condition.test(cdb);
    }

    void checkReservedBits(Cdb cdb) {
        usage.firstViolation(true, 1, cdb::u8).ifPresent(field -> {
            throw CheckCondition.illegalRequest(Asc.INVALID_FIELD_IN_CDB, field);
        });
    }

    void handle(Command command) {
        handler.accept(command);
    }
}
