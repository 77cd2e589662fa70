package org.tapeloop.changer.ibm3570;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.changer.element.Placement;
import org.tapeloop.changer.operator.Condition;
import org.tapeloop.scsi.automation.MagstarDrive;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;

/** The library's hardware conditions (appendix B and log page 3Dh), and the way to those that its drives name. */
final class Ibm3570Conditions {
    private static final Sense MECHANICAL = SenseKey.NOT_READY.with(Asc.MECHANICAL_POSITIONING_ERROR);

    static final Condition PINCH_MOTOR =
            new Condition("pinch-motor", "The picker's pinch motor fails").failsMoves(MECHANICAL);
    static final Condition FEED_MOTOR =
            new Condition("feed-motor", "The picker's feed motor fails").failsMoves(MECHANICAL);
    static final Condition ELEVATOR_MOTOR =
            new Condition("elevator-motor", "The picker's elevator motor fails").failsMoves(MECHANICAL);
    static final Condition JAM = new Condition("jam", "No cartridge goes into or out of a cell or drive")
            .at(ElementType.STORAGE, ElementType.IMPORT_EXPORT, ElementType.DATA_TRANSFER)
            .failsMoves(MECHANICAL);
    static final Condition RECALIBRATION = new Condition(
                    "recalibration", "The next move succeeds after a recalibration")
            .failsMoves(SenseKey.RECOVERED_ERROR.with(Asc.NO_ADDITIONAL_SENSE_INFORMATION))
            .once();
    static final Condition READER_FAILURE = new Condition("reader-failure", "The bar code reader reads no label");
    static final Condition DRIVE_SILENT = new Condition("drive-silent", "The library cannot communicate with a drive")
            .at(ElementType.DATA_TRANSFER)
            .marks(Ibm3570Asc.DRIVE_NOT_PRESENT)
            .blocks()
            .failsMoves(MECHANICAL);
    static final Condition LIBRARY_FAILURE = new Condition("library-failure", "The library's logic has failed")
            .stops(SenseKey.HARDWARE_ERROR.with(Asc.INTERNAL_TARGET_FAILURE));

    static final List<Condition> TABLE = List.of(
            PINCH_MOTOR,
            FEED_MOTOR,
            ELEVATOR_MOTOR,
            JAM,
            new Condition("picker-jam", "The next move leaves its cartridge in the picker")
                    .failsPuts(MECHANICAL)
                    .strands()
                    .once(),
            RECALIBRATION,
            READER_FAILURE,
            DRIVE_SILENT,
            LIBRARY_FAILURE,
            new Condition("library-not-ready", "The library is not ready, and gives no cause")
                    .stops(SenseKey.NOT_READY.with(Asc.NOT_READY_CAUSE_NOT_REPORTABLE)),
            new Condition("move-abort", "The library gives up the next move")
                    .failsMoves(SenseKey.ABORTED_COMMAND.with(Asc.INTERNAL_TARGET_FAILURE))
                    .once());

    private Ibm3570Conditions() {}

    static void declare(TapeLibrary library) {
        library.conditions().declare(TABLE);
        Map<Element, MagstarDrive> drives = new LinkedHashMap<>();
        for (Element place : library.blueprint().elements(ElementType.DATA_TRANSFER)) {
            LibraryLink.driveAt(library, place).ifPresent(drive -> drives.put(place, drive));
        }
        drives.forEach((place, drive) -> {
            library.conditions()
                    .declare(drive.conditionTable().entrySet().stream()
                            .map(row -> new Condition(row.getKey(), row.getValue()).at(drives::containsKey))
                            .toList());
            library.operator()
                    .addListener(action -> drive.onConditions(library.conditions().at(place).stream()
                            .map(Condition::name)
                            .toList()));
        });
    }

    static boolean readsLabel(Changer changer, Placement cartridge) {
        return cartridge.hasReadableLabel() && !changer.library().conditions().holds(READER_FAILURE, changer.hand());
    }
}
