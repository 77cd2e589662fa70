package org.tapeloop.changer.l700;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.changer.operator.Condition;
import org.tapeloop.changer.operator.OperatorAction;
import org.tapeloop.changer.operator.OperatorRefusal;
import org.tapeloop.changer.operator.Trouble;
import org.tapeloop.changer.plan.Opening;
import org.tapeloop.changer.robot.Move;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;

/** What can go wrong with the hardware: the senses of tables 6-76 to 6-80 and the flags of table 6-22. */
final class L700Conditions {
    private static final int TEST_UNIT_READY = 0x00;
    private static final int SEND_DIAGNOSTIC = 0x1D;
    private static final int POSITION_TO_ELEMENT = 0x2B;
    private static final int MOVE_MEDIUM = 0xA5;
    private static final int READ_ELEMENT_STATUS = 0xB8;

    private static final int NO_DRIVE_COMMUNICATION = 0x01;
    private static final int SERVO_LOST_LOCK = 0x02;
    private static final int INITIALIZATION_FAILED = 0x04;
    private static final int PICK_RETRY = 0x0D;
    private static final int PLACE_RETRY = 0x0E;
    private static final int LOAD_RETRY = 0x0F;
    private static final int MAIL_SLOT = 0x11;

    /** The manual does not give a magazine's size. */
    private static final int MAGAZINE_CELLS = 5;

    private static final Sense GENERAL = L700Sense.GENERAL_HARDWARE_ERROR.hardwareError();
    private static final Sense DRIVE = L700Sense.TAPE_DRIVE_ERROR.hardwareError();
    private static final Sense PTP_POSITIONING = SenseKey.ABORTED_COMMAND.with(Asc.MECHANICAL_POSITIONING_ERROR);

    private final TapeLibrary library;

    /** The manual lists no fault symptom codes, so these are ours. */
    private final Map<Condition, String> symptoms = new HashMap<>();

    final Condition inoperable;
    final Condition driveOffline;
    final Condition capFailure;
    final Condition magazineRemoved;
    final Condition badImageHeader;
    final Condition badImageCrc;
    final Condition ptpOffline;
    final Condition partnerOffline;

    L700Conditions(TapeLibrary library) {
        this.library = library;
        declareRobot();
        inoperable = logged(
                "F020",
                new Condition("inoperable", "The library failed to initialize, and needs its reset button")
                        .stops(SenseKey.NOT_READY.with(Asc.MANUAL_INTERVENTION_REQUIRED))
                        .alerts(INITIALIZATION_FAILED));
        declareController();
        badImageHeader = logged(
                "F023", new Condition("bad-microcode-header", "The first 32 bytes of a download fail their check"));
        badImageCrc = logged("F024", new Condition("bad-microcode-crc", "A download fails its CRC"));
        driveOffline = logged(
                "F030",
                new Condition("drive-offline", "The library cannot talk to a drive")
                        .at(ElementType.DATA_TRANSFER)
                        .failsMoves(DRIVE)
                        .marks(L700Sense.TAPE_DRIVE_ERROR)
                        .alerts(NO_DRIVE_COMMUNICATION));
        logged(
                "F031",
                new Condition("write-protect-refused", "A drive does not acknowledge a write-protected mount")
                        .at(ElementType.DATA_TRANSFER)
                        .failsPuts(DRIVE)
                        .only(move -> move.has(Move.Option.WRITE_PROTECT)));
        declareDirt();
        capFailure = logged(
                "F040",
                new Condition("cap-failure", "A CAP's switch has failed")
                        .at(cell -> capOf(cell).isPresent())
                        .spanning(cell -> capOf(cell).orElseThrow().cells())
                        .failsMoves(L700Sense.CAP_ERROR.hardwareError())
                        .marks(L700Sense.CAP_ERROR)
                        .alerts(MAIL_SLOT));
        magazineRemoved = declared(new Condition("magazine-removed", "A CAP's magazine is out, with its cartridges")
                .at(cell -> capOf(cell).isPresent())
                .spanning(this::magazineOf)
                .failsMoves(Sense.illegalRequest(Asc.MEDIUM_MAGAZINE_REMOVED))
                .marks(Asc.MEDIUM_MAGAZINE_REMOVED)
                .blocks());
        ptpOffline = atPassThru("ptp-offline", "The pass-thru port's controller does not answer")
                .failsMoves(PTP_POSITIONING)
                .marks(Asc.MECHANICAL_POSITIONING_ERROR);
        partnerOffline = new Condition("partner-offline", "This frame does not hear from the other");
        declarePassThru();
        library.operator().addGuard(this::guard);
        library.operator()
                .addListener(action -> magazineHandled(action)
                        .filter(cap -> !library.operator().isOpen(cap))
                        .ifPresent(this::tellClosed));
    }

    /** The code under which the error events page lists it, if it is an error. */
    Optional<String> symptomOf(Condition condition) {
        return Optional.ofNullable(symptoms.get(condition));
    }

    boolean holds(Condition condition, Element element) {
        return library.conditions().holds(condition, element);
    }

    private void declareRobot() {
        logged(
                "F010",
                new Condition("hand-failure", "The hand's servo has lost its lock")
                        .failsMoves(GENERAL)
                        .failsCommands(GENERAL, POSITION_TO_ELEMENT, SEND_DIAGNOSTIC)
                        .marks(L700Sense.GENERAL_HARDWARE_ERROR)
                        .alerts(SERVO_LOST_LOCK));
        logged(
                "F011",
                new Condition("cartridge-in-hand", "The next move leaves its cartridge in the hand")
                        .failsMoves(GENERAL)
                        .strands()
                        .once()
                        .alerts(SERVO_LOST_LOCK));
        logged(
                "F012",
                new Condition("camera-failure", "The camera cannot be calibrated")
                        .failsMoves(GENERAL)
                        .failsCommands(GENERAL, SEND_DIAGNOSTIC)
                        .alerts(INITIALIZATION_FAILED));
        logged(
                "F013",
                new Condition("cell-failure", "The hand cannot work a storage cell")
                        .at(ElementType.STORAGE)
                        .failsMoves(GENERAL)
                        .marks(L700Sense.GENERAL_HARDWARE_ERROR));
        logged(
                "F014",
                new Condition("pick-retry", "The next pick needs a second try")
                        .failsPicks(Sense.NONE)
                        .once()
                        .alerts(PICK_RETRY));
        logged(
                "F015",
                new Condition("place-retry", "The next put into a cell needs a second try")
                        .failsPuts(Sense.NONE)
                        .only(move -> !move.to().isDrive())
                        .once()
                        .alerts(PLACE_RETRY));
        logged(
                "F016",
                new Condition("load-retry", "The next put into a drive needs a second try")
                        .failsPuts(Sense.NONE)
                        .only(move -> move.to().isDrive())
                        .once()
                        .alerts(LOAD_RETRY));
    }

    private void declareController() {
        logged(
                "F021",
                new Condition("ready-lost", "The library finds itself not ready during the next move")
                        .failsMoves(SenseKey.NOT_READY.with(Asc.NOT_READY_CAUSE_NOT_REPORTABLE))
                        .once());
        logged(
                "F022",
                new Condition("firmware-error", "The embedded software fails the next move, status, test or diagnostic")
                        .failsCommands(
                                SenseKey.HARDWARE_ERROR.with(Asc.INTERNAL_TARGET_FAILURE),
                                TEST_UNIT_READY,
                                SEND_DIAGNOSTIC,
                                POSITION_TO_ELEMENT,
                                MOVE_MEDIUM,
                                READ_ELEMENT_STATUS)
                        .once());
        declared(new Condition("initializing", "The library is recovering, and audits its cells")
                .stops(SenseKey.NOT_READY.with(Asc.BECOMING_READY)));
        declared(new Condition("lun-offline", "The port is up, and LUN 0 has yet to come online")
                .stops(Sense.illegalRequest(Asc.LOGICAL_UNIT_NOT_SUPPORTED)));
    }

    private void declareDirt() {
        Condition dirty = declared(new Condition("drive-dirty", "A drive asks for cleaning, until it has been cleaned")
                .at(ElementType.DATA_TRANSFER)
                .once());
        library.conditions().onArising(trouble -> {
            if (trouble.condition().equals(dirty)) {
                library.makeDirty(trouble.place());
            }
        });
    }

    private void declarePassThru() {
        if (passThru().isEmpty()) {
            return;
        }
        logged("F050", ptpOffline);
        logged(
                "F051",
                atPassThru("ptp-position", "The pass-thru port cannot be positioned")
                        .failsMoves(PTP_POSITIONING));
        logged(
                "F052",
                atPassThru("ptp-jam", "A move to or from the pass-thru port leaves its cartridge at the source")
                        .failsMoves(SenseKey.ABORTED_COMMAND.with(L700Sense.PTP_LEFT_IN_SOURCE)));
        logged(
                "F053",
                atPassThru("ptp-in-transit", "The next such move leaves its cartridge in the swap cell")
                        .failsMoves(SenseKey.ABORTED_COMMAND.with(L700Sense.PTP_MOVED_TO_IN_TRANSIT_CELL))
                        .strandsIn(L700Frames::swapCellOf)
                        .once());
        if (library.blueprint().frames() > 1) {
            logged("F054", partnerOffline);
        }
    }

    private Condition atPassThru(String name, String description) {
        List<Element> port = passThru();
        return new Condition(name, description).at(port::contains).spanning(cell -> port);
    }

    private List<Element> passThru() {
        return library.blueprint().elements(ElementType.IMPORT_EXPORT).stream()
                .filter(cell -> L700Frames.isPassThru(library.blueprint(), cell))
                .toList();
    }

    private Optional<Opening> capOf(Element cell) {
        return library.blueprint().openings().stream()
                .filter(cap -> !cap.isDoor() && cap.cells().contains(cell))
                .findFirst();
    }

    private List<Element> magazineOf(Element cell) {
        List<Element> cap = capOf(cell).orElseThrow().cells();
        int first = cap.indexOf(cell) / MAGAZINE_CELLS * MAGAZINE_CELLS;
        return cap.subList(first, first + MAGAZINE_CELLS);
    }

    /** The CAP whose magazine the action takes out or puts back. */
    private Optional<Opening> magazineHandled(OperatorAction action) {
        Trouble trouble = action instanceof OperatorAction.Cause cause
                ? cause.trouble()
                : action instanceof OperatorAction.Clear clear ? clear.trouble() : null;
        return trouble != null && trouble.condition().equals(magazineRemoved)
                ? capOf(trouble.place())
                : Optional.empty();
    }

    private void guard(OperatorAction action) {
        if (action instanceof OperatorAction.Open open
                && holds(capFailure, open.opening().cells().get(0))) {
            throw new OperatorRefusal(open.opening() + " has failed; clear " + capFailure.name() + " first");
        }
        // Putting one back is never refused, so that all conditions can always be cleared.
        if (action instanceof OperatorAction.Cause) {
            magazineHandled(action)
                    .filter(cap -> !library.operator().isOpen(cap))
                    .ifPresent(library::requireUnlocked);
        }
    }

    private void tellClosed(Opening cap) {
        library.changers().stream()
                .filter(changer -> cap.leadsTo(changer.addresses()))
                .forEach(changer -> changer.unit().raise(L700Caps.closed(cap)));
    }

    private Condition logged(String symptom, Condition condition) {
        symptoms.put(condition, symptom);
        return declared(condition);
    }

    private Condition declared(Condition condition) {
        library.conditions().declare(List.of(condition));
        return condition;
    }
}
