package org.tapeloop.changer.scalar;

import java.util.function.Consumer;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.changer.operator.OperatorAction;
import org.tapeloop.changer.plan.Opening;
import org.tapeloop.changer.scalar.ScalarConditions.Part;
import org.tapeloop.scsi.reserve.MediumRemoval;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;
import org.tapeloop.scsi.unit.Command;

/** The door and the insert/eject station: what hosts hear of them, and PREVENT ALLOW MEDIUM REMOVAL (chapter 11). */
final class ScalarOpenings {
    private static final int PREVENT_OPTIONS = 5;
    private static final int INVALID_OPTION = 0b01;
    private static final int IGNORED_OPTION = 0b11;

    private final Changer changer;
    private final TapeLibrary library;
    private final Opening station;
    private final ScalarConditions conditions;

    ScalarOpenings(Changer changer, ScalarConditions conditions, ScalarCounts counts) {
        this.changer = changer;
        this.conditions = conditions;
        library = changer.library();
        station = ScalarModel.station(library);
        library.operator().addGuard(this::guard);
        library.operator().addListener(action -> {
            if (action.equals(new OperatorAction.Close(station))) {
                counts.add(ScalarCounts.Count.INSERT_CYCLES, 1);
            } else if (action instanceof OperatorAction.Close) {
                // Page 2-13: hosts hear of the door even if the library stays not ready.
                changer.unit().raise(Sense.unitAttention(Asc.NOT_READY_TO_READY_CHANGE));
            }
        });
    }

    /** Table 11-1. */
    void preventAllow(Command command) {
        switch (command.cdb().u8(PREVENT_OPTIONS) >> 6) {
            case INVALID_OPTION -> throw CheckCondition.invalidCdbField(PREVENT_OPTIONS, 6);
            case IGNORED_OPTION -> command.good();
            default -> {
                conditions.use(MediumRemoval.allows(command.cdb()) ? Part.UNLOCKING : Part.LOCKING);
                changer.lock(station).handle(command);
            }
        }
    }

    /** The manual has it both ways, so the operator chooses. */
    Consumer<Command> unlessStationOpen(Consumer<Command> handler) {
        return command -> {
            if (library.settings().is(ScalarPanel.OPEN_STATION, "not-ready")
                    && library.operator().isOpen(station)) {
                throw new CheckCondition(SenseKey.NOT_READY.with(ScalarSense.AISLE_POWER_DISABLED));
            }
            handler.accept(command);
        };
    }

    /** PREVENT stops inserting and ejecting even if it found the station open. */
    private void guard(OperatorAction action) {
        if ((action instanceof OperatorAction.Insert insert && station.cells().contains(insert.cell()))
                || (action instanceof OperatorAction.Remove remove
                        && station.cells().contains(remove.cell()))) {
            library.requireUnlocked(station);
        }
    }
}
