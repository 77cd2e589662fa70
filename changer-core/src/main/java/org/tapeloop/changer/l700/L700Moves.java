package org.tapeloop.changer.l700;

import org.tapeloop.changer.Changer;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.ElementStatus;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.changer.robot.Move;
import org.tapeloop.changer.robot.MoveOutcome;
import org.tapeloop.changer.smc.AutoClean;
import org.tapeloop.changer.smc.Motion;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;
import org.tapeloop.scsi.unit.Command;

/** What the hand can reach, the move options (table 6-51), auto-clean, and the sense of a move that fails. */
final class L700Moves implements Motion.Rules {
    private static final int DESTINATION = 6;
    private static final int OPTION = 11;
    private static final int PLAIN = 0b00;
    private static final int WRITE_PROTECT = 0b10;
    private static final int UNLOAD_FIRST = 0b11;

    private final Changer changer;
    private final AutoClean autoClean;
    private final L700Conditions conditions;
    private final L700Drives drives;

    L700Moves(Changer changer, L700Conditions conditions, L700Drives drives) {
        this.conditions = conditions;
        this.drives = drives;
        this.changer = changer;
        // A cleaning cartridge in the playground is what turns auto-clean on.
        autoClean = new AutoClean(
                        changer,
                        cleaner -> cleaner.hasReadableLabel()
                                && L700Labels.volser(cleaner.barcode()).contains("CLN")
                                && cleaner.place().type() == ElementType.RESERVED
                                && !L700Frames.isSwapCell(cleaner.place())
                                && changer.addresses().has(cleaner.place()))
                .suiting((cleaner, drive) -> drives.cleans(changer, drive, cleaner));
    }

    @Override
    public Move plan(Cdb cdb, Element from, Element to) {
        if (!(stores(from) || L700Frames.isSwapCell(from)) || !stores(to)) {
            throw CheckCondition.illegalRequest(Asc.INVALID_ELEMENT_ADDRESS);
        }
        int option = cdb.u8(OPTION) >> 6;
        Move move = new Move(from, to)
                .with(Move.Option.UNLOAD_FIRST, option == UNLOAD_FIRST && from.isDrive())
                .with(Move.Option.WRITE_PROTECT, option == WRITE_PROTECT && to.isDrive());
        if (option != PLAIN && move.options().isEmpty()) {
            throw CheckCondition.invalidCdbField(OPTION, 7);
        }
        return move.with(Move.Option.FAST_LOAD, loadsFast());
    }

    @Override
    public void admit(Move move) {
        Element from = move.from();
        Element to = move.to();
        if (autoClean.isCleaning(from) || autoClean.isCleaning(to)) {
            throw new CheckCondition(SenseKey.NOT_READY.with(Asc.CLEANING_CARTRIDGE_INSTALLED));
        }
        requireMagazine(from);
        requireMagazine(to);
        ElementStatus source = changer.status(from);
        if (to.isDrive()
                && source.cartridge() != null
                && !source.open()
                && !changer.status(to).isFull()
                && drives.refuses(changer, to, source.cartridge())) {
            throw new CheckCondition(MoveOutcome.INCOMPATIBLE_MEDIUM.sense());
        }
    }

    @Override
    public Sense senseOf(Command command, MoveOutcome outcome) {
        // With fast load the library has left before the drive gives up.
        if (outcome == MoveOutcome.MOVED
                && !loadsFast()
                && changer.addresses()
                        .elementAt(command.cdb().u16(DESTINATION))
                        .filter(to -> L700Drives.hasRejected(changer, to))
                        .isPresent()) {
            return L700Sense.TAPE_DRIVE_ERROR.hardwareError();
        }
        return switch (outcome) {
            case UNLOAD_FAILED, LOAD_FAILED -> L700Sense.TAPE_DRIVE_ERROR.hardwareError();
            case NOT_RECORDED, HAND_FULL -> L700Sense.GENERAL_HARDWARE_ERROR.hardwareError();
            default -> outcome.sense();
        };
    }

    @Override
    public void position(Element destination) {
        if (changer.status(destination).open()) {
            throw new CheckCondition(MoveOutcome.STATION_OPEN.sense());
        }
        requireMagazine(destination);
        if (conditions.holds(conditions.capFailure, destination)) {
            throw new CheckCondition(L700Sense.CAP_ERROR.hardwareError());
        }
    }

    @Override
    public Sense overtakenBy(Sense notReady) {
        return SenseKey.NOT_READY.with(Asc.NOT_READY_CAUSE_NOT_REPORTABLE);
    }

    /** The library cannot know whether a cell of a missing magazine is full. An open CAP is the first thing that it sees. */
    private void requireMagazine(Element cell) {
        if (conditions.holds(conditions.magazineRemoved, cell)
                && !changer.status(cell).open()) {
            throw CheckCondition.illegalRequest(Asc.MEDIUM_MAGAZINE_REMOVED);
        }
    }

    private boolean loadsFast() {
        return changer.library().settings().isOn(L700Model.FAST_LOAD);
    }

    private static boolean stores(Element element) {
        return element.type() != ElementType.TRANSPORT && element.type() != ElementType.RESERVED;
    }
}
