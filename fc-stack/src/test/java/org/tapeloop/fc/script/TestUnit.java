package org.tapeloop.fc.script;

import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.tapeloop.fc.fabric.Hex;
import org.tapeloop.scsi.mode.ModeHeader;
import org.tapeloop.scsi.mode.ModePage;
import org.tapeloop.scsi.mode.ModeParameters;
import org.tapeloop.scsi.reserve.MediumRemoval;
import org.tapeloop.scsi.reserve.PersistentReservations;
import org.tapeloop.scsi.reserve.PersistentRules;
import org.tapeloop.scsi.reserve.ReservationType;
import org.tapeloop.scsi.reserve.Reservations;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseFormat;
import org.tapeloop.scsi.unit.Command;
import org.tapeloop.scsi.unit.CommandSpec;
import org.tapeloop.scsi.unit.LogicalUnit;
import org.tapeloop.scsi.unit.SavedState;
import org.tapeloop.scsi.unit.Trait;
import org.tapeloop.scsi.unit.UnitRules;

/** A logical unit with just enough commands to show what a transport does. */
public final class TestUnit {
    public final UnitRules rules;
    public final LogicalUnit unit;
    public final MediumRemoval removal;

    /** What each WRITE received. */
    public final List<String> written = new ArrayList<>();

    public int moves;
    public boolean deferredError;

    private final Script script;

    TestUnit(Script script) {
        this(script, "unit");
    }

    TestUnit(Script script, String name) {
        this.script = script;
        rules = new UnitRules(SenseFormat.fixed(20))
                .queue(UnitRules.Overlap.QUEUE, 9999)
                .keepSense();
        unit = new LogicalUnit(name, rules, script.scheduler);
        removal = new MediumRemoval(unit);
        SavedState memory = SavedState.inMemory(script.scheduler);
        Reservations reservations = new Reservations(unit);
        PersistentReservations persistent = new PersistentReservations(
                unit, reservations, memory, new PersistentRules(EnumSet.allOf(ReservationType.class), true, null));
        ModePage page = new ModePage("02 02 00 00").changeable("00 00 FF 00").perNexus();
        ModeParameters modes = new ModeParameters(unit, memory, ModeHeader.EMPTY, List.of(page), Set.of());
        unit.deferredErrors(command -> deferredError ? Optional.of(Sense.INTERNAL_FAILURE) : Optional.empty());
        unit.add(new CommandSpec("TEST UNIT READY", "00", Command::good))
                .add(new CommandSpec("REQUEST SENSE", "03", unit::requestSense))
                .add(new CommandSpec("READ", "08", this::read).with(Trait.MOVES_MEDIUM))
                .add(new CommandSpec("WRITE", "0A", this::write).with(Trait.MOVES_MEDIUM))
                .add(new CommandSpec("INQUIRY", "12", Command::good).with(Trait.PASSES_QUEUE))
                .add(new CommandSpec("MODE SELECT", "15", modes::select))
                .add(new CommandSpec("RESERVE", "16", reservations::reserve))
                .add(new CommandSpec("MODE SENSE", "1A", modes::sense))
                .add(new CommandSpec("PREVENT", "1E", removal::handle))
                .add(new CommandSpec("PERSISTENT RESERVE OUT", "5F", persistent::out)
                        .with(Trait.PASSES_PERSISTENT_RESERVATION))
                .add(new CommandSpec("MOVE", "A5", this::move).with(Trait.MOVES_MEDIUM))
                .add(new CommandSpec("REPORT", "B8", this::read));
    }

    private void read(Command command) {
        int length = command.cdb().u24(2);
        command.reply(script.allocator.heapBuffer(length + 1).writeBytes(Script.pattern(0, length)));
    }

    private void write(Command command) {
        command.receive(command.cdb().u24(2), data -> {
            written.add(Hex.of(data));
            command.good();
        });
    }

    /** Byte 1 is how many seconds it takes, and byte 2 makes it fail. */
    private void move(Command command) {
        if (command.cdb().u8(2) != 0) {
            throw new CheckCondition(Sense.INTERNAL_FAILURE);
        }
        moves++;
        script.scheduler.schedule(Duration.ofSeconds(command.cdb().u8(1)), () -> command.resume(command::good));
    }
}
