package org.tapeloop.changer.scalar;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.tapeloop.changer.Changer;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.changer.operator.Condition;
import org.tapeloop.changer.operator.Conditions;
import org.tapeloop.changer.operator.Trouble;
import org.tapeloop.changer.robot.Move;
import org.tapeloop.changer.robot.MoveOutcome;
import org.tapeloop.scsi.sense.AdditionalSense;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.scsi.sense.Sense;
import org.tapeloop.scsi.sense.SenseKey;

/** The hardware conditions behind tables 13-3 and 16-2, which the operator causes, and the retries that they cost. */
final class ScalarConditions {
    /** What a command may need of the hardware. */
    enum Part {
        GRIPPER,
        VERTICAL_AXIS,
        VERTICAL_HOME,
        HORIZONTAL_AXIS,
        HORIZONTAL_HOME,
        LOCKING,
        UNLOCKING,
        SCANNER,
        FLASH;

        /** Past the opcodes, since one opcode needs different parts from one command to the next. */
        private static final int FIRST_CODE = 0x100;

        @SuppressWarnings("EnumOrdinal") // the number is never stored or sent
        private int code() {
            return FIRST_CODE + ordinal();
        }
    }

    private static final ElementType[] PLACES = {
        ElementType.STORAGE, ElementType.IMPORT_EXPORT, ElementType.DATA_TRANSFER
    };

    /** TEST UNIT READY, and the commands that work the mechanism. */
    private static final Integer[] WORKING_OPCODES = {0x00, 0x01, 0x07, 0x1D, 0x2B, 0xA5, 0xE7};

    private static final Condition NEEDS_TEACHING = new Condition("needs-teaching", "The library has not been taught")
            .stops(SenseKey.NOT_READY.with(ScalarSense.NEEDS_TEACHING));
    private static final Condition UNCALIBRATED = at("uncalibrated", "An element's offset is not known")
            .marks(ScalarSense.UNABLE_TO_CALIBRATE_OFFSET)
            .failsMoves(hardware(Asc.MECHANICAL_POSITIONING_ERROR));
    private static final Condition PICK_RETRY =
            at("pick-retry", "Picks from an element work at the second try").failsPicks(Sense.NONE);
    private static final Condition PICK_FAILURE =
            at("pick-failure", "Picks from an element fail").failsPicks(hardware(ScalarSense.CANNOT_PICK));
    private static final Condition PUT_RETRY =
            at("put-retry", "Puts into an element work at the second try").failsPuts(Sense.NONE);
    private static final Condition PUT_FAILURE =
            at("put-failure", "Puts into an element fail").failsPuts(hardware(ScalarSense.CANNOT_PUT));
    private static final Condition FOUND_FULL = at("found-full", "The next put finds an element full")
            .failsPuts(hardware(Asc.MEDIUM_DESTINATION_ELEMENT_FULL))
            .once();
    private static final Condition DRIVE_STATUS = atDrive(
                    "drive-status", "A drive reports an error until a cartridge is moved into it")
            .marks(ScalarSense.DRIVE_STATUS_ERROR);
    private static final Condition STUCK_CARTRIDGE = atDrive(
                    "stuck-cartridge", "A cartridge sticks in a drive until it is pushed back in")
            .failsPicks(Sense.illegalRequest(ScalarSense.CARTRIDGE_STUCK_IN_DRIVE))
            .only(ScalarConditions::carries);
    private static final Condition SCANNER_FAILURE = breaks(
            "scanner-failure", "The scanner reads no label", hardware(ScalarSense.SCANNER_FAILURE), Part.SCANNER);
    private static final Condition UNREADABLE_SERIAL =
            new Condition("unreadable-serial", "The scanner cannot read the library's serial number");

    private static final List<Condition> RESETS = List.of(
            new Condition("error-reset", "The library resets itself after a permanent error")
                    .raises(Sense.unitAttention(ScalarSense.RESET_FOR_PERMANENT_ERROR))
                    .once(),
            new Condition("degraded-reset", "The library resets itself into degraded operation")
                    .raises(Sense.unitAttention(ScalarSense.RESET_INTO_DEGRADED_MODE))
                    .once());

    private static final List<Condition> OF_READINESS = List.of(
            new Condition("not-ready", "The library is not ready, and does not know why")
                    .stops(SenseKey.NOT_READY.with(Asc.NOT_READY_CAUSE_NOT_REPORTABLE)),
            new Condition("needs-intervention", "The library waits for an operator")
                    .stops(SenseKey.NOT_READY.with(Asc.MANUAL_INTERVENTION_REQUIRED)),
            NEEDS_TEACHING,
            fatal("component-failure", "A component has failed", ScalarSense.COMPONENT_FAILURE),
            fatal("accessor-power", "The accessor has lost power", ScalarSense.ACCESSOR_LOST_POWER),
            fatal("internal-failure", "The controller has failed", Asc.INTERNAL_TARGET_FAILURE),
            fatal("firmware-error", "The firmware has met an error", ScalarSense.FIRMWARE_ERROR));

    private static final List<Condition> OF_ACCESSOR = List.of(
            jams(
                    "positioning-error",
                    "The accessor misses its target",
                    Asc.MECHANICAL_POSITIONING_ERROR,
                    Part.VERTICAL_AXIS,
                    Part.HORIZONTAL_AXIS),
            jams(
                    "accessor-jam",
                    "The accessor does not move",
                    ScalarSense.ACCESSOR_CANNOT_MOVE,
                    Part.VERTICAL_AXIS,
                    Part.HORIZONTAL_AXIS),
            jams("gripper-jam", "The gripper does not move", ScalarSense.GRIPPER_ERROR, Part.GRIPPER),
            jams("vertical-jam", "The vertical axis does not move", ScalarSense.CANNOT_MOVE_Y, Part.VERTICAL_AXIS),
            jams(
                    "horizontal-jam",
                    "The horizontal axis does not move",
                    ScalarSense.CANNOT_MOVE_X,
                    Part.HORIZONTAL_AXIS),
            breaks(
                    "vertical-home",
                    "The vertical axis does not find home",
                    hardware(ScalarSense.CANNOT_HOME_Y),
                    Part.VERTICAL_HOME),
            breaks(
                    "horizontal-home",
                    "The horizontal axis does not find home",
                    hardware(ScalarSense.CANNOT_HOME_X),
                    Part.HORIZONTAL_HOME),
            strands("dropped-cartridge", "The next move drops its cartridge", ScalarSense.CARTRIDGE_DROPPED),
            strands("held-cartridge", "The next move leaves its cartridge in the gripper", ScalarSense.CANNOT_PUT));

    private static final List<Condition> OF_ELEMENTS = List.of(
            UNCALIBRATED,
            PICK_RETRY,
            PICK_FAILURE,
            PUT_RETRY,
            PUT_FAILURE,
            at("found-empty", "The next pick finds an element empty")
                    .failsPicks(hardware(Asc.MEDIUM_SOURCE_ELEMENT_EMPTY))
                    .once(),
            FOUND_FULL,
            new Condition("misloaded", "A cartridge lies wrongly in a cell of the station")
                    .at(ElementType.IMPORT_EXPORT)
                    .failsPicks(Sense.illegalRequest(ScalarSense.CARTRIDGE_REJECTED_IN_STATION)),
            DRIVE_STATUS,
            atDrive("drive-failure", "A drive neither takes nor gives a cartridge")
                    .marks(ScalarSense.DRIVE_STATUS_ERROR)
                    .failsMoves(hardware(Asc.MEDIA_LOAD_OR_EJECT_FAILED)),
            atDrive("unload-failure", "A drive does not finish unloading")
                    .failsPicks(Sense.illegalRequest(ScalarSense.DRIVE_DID_NOT_UNLOAD))
                    .only(ScalarConditions::carries),
            STUCK_CARTRIDGE);

    private static final List<Condition> OF_OTHER_PARTS = List.of(
            breaks("lock-failure", "The station does not lock", hardware(ScalarSense.CANNOT_LOCK), Part.LOCKING),
            breaks(
                    "unlock-failure",
                    "The station does not unlock",
                    hardware(ScalarSense.CANNOT_UNLOCK),
                    Part.UNLOCKING),
            SCANNER_FAILURE,
            UNREADABLE_SERIAL,
            breaks("flash-erase", "The flash memory cannot be erased", hardware(ScalarSense.CANNOT_ERASE), Part.FLASH),
            breaks(
                    "flash-program",
                    "The flash memory cannot be programmed",
                    hardware(ScalarSense.CANNOT_PROGRAM),
                    Part.FLASH),
            breaks(
                    "bad-checksum",
                    "Microcode arrives damaged",
                    Sense.illegalRequest(ScalarSense.CHECKSUM_FAILURE),
                    Part.FLASH));

    private final Changer changer;
    private final Conditions conditions;
    private final ScalarCounts counts;

    ScalarConditions(Changer changer, ScalarCounts counts) {
        this.changer = changer;
        this.counts = counts;
        conditions = changer.library().conditions();
        Stream.of(OF_READINESS, RESETS, OF_ACCESSOR, OF_ELEMENTS, OF_OTHER_PARTS)
                .forEach(conditions::declare);
        changer.onTrouble(trouble -> {
            if (RESETS.contains(trouble.condition())) {
                changer.unit().restart();
            }
        });
        changer.library().robot().addListener((move, barcode, outcome) -> moveEnded(move, outcome));
    }

    /** Throws CheckCondition for the first of these parts that is broken. */
    void use(Part... parts) {
        for (Part part : parts) {
            conditions.meet(changer.addresses(), part.code());
        }
    }

    /** As {@link #use}, for what the library does by itself: says whether all of these parts worked. */
    boolean work(Part... parts) {
        try {
            use(parts);
            return true;
        } catch (CheckCondition e) {
            return false;
        }
    }

    /** Throws CheckCondition if a condition keeps the accessor from taking a cell's cartridge and putting it back. */
    void getAndPut(Element cell, int cycles) {
        Move move = new Move(cell, cell);
        Optional<Conditions.Mishap> mishap = conditions.meet(changer.hand(), move);
        mishap.ifPresent(met -> countRetries(move, met, met.isRecovered() ? cycles : 1));
        if (mishap.isPresent() && !mishap.get().isRecovered()) {
            throw new CheckCondition(mishap.get().sense());
        }
        counts.add(ScalarCounts.Count.RETURNS, cell, cycles);
    }

    boolean scans() {
        return !conditions.holds(SCANNER_FAILURE, changer.hand());
    }

    boolean readsSerialNumber() {
        return !conditions.holds(UNREADABLE_SERIAL, changer.hand());
    }

    /** The sense of the oldest condition that would keep the library not ready after teaching. */
    Optional<Sense> stoppingOnceTaught() {
        return conditions.present().stream()
                .map(Trouble::condition)
                .filter(condition -> !condition.equals(NEEDS_TEACHING))
                .flatMap(condition -> condition.sense(Condition.Effect.STOP).stream())
                .findFirst();
    }

    void taught() {
        conditions.repair(trouble -> List.of(NEEDS_TEACHING, UNCALIBRATED).contains(trouble.condition()));
        changer.noteReadiness();
    }

    /**
     * Table 9-3: a cartridge that is brought back counts as a put. Table 13-3: a move initializes a drive. Page 9-3: a push
     * lets the drive eject its cartridge properly.
     */
    private void moveEnded(Move move, MoveOutcome outcome) {
        if (outcome == MoveOutcome.UNLOAD_FAILED) {
            return; // the drive kept its cartridge, so nothing was picked or put
        }
        changer.mishap().ifPresent(mishap -> {
            countRetries(move, mishap, 1);
            if (failedAtPut(mishap)) {
                counts.add(ScalarCounts.Count.RETURNS, move.from(), 1);
                if (conditions.holds(PUT_RETRY, move.from())) {
                    counts.add(ScalarCounts.Count.PUT_RETRIES, move.from(), 1);
                }
            }
        });
        if (outcome == MoveOutcome.MOVED) {
            conditions.repair(new Trouble(DRIVE_STATUS, List.of(move.to()))::equals);
            conditions.repair(new Trouble(STUCK_CARTRIDGE, List.of(move.from()))::equals);
        }
    }

    /** A move reports one condition, but may have been retried at both of its ends. */
    private void countRetries(Move move, Conditions.Mishap mishap, int times) {
        Condition met = mishap.trouble().condition();
        boolean picked = mishap.isRecovered()
                || failedAtPut(mishap)
                || met.refugeOf(changer.hand()).isPresent();
        if (met.equals(PICK_FAILURE) || (picked && conditions.holds(PICK_RETRY, move.from()))) {
            counts.add(ScalarCounts.Count.PICK_RETRIES, move.from(), times);
        }
        if (met.equals(PUT_FAILURE) || (mishap.isRecovered() && conditions.holds(PUT_RETRY, move.to()))) {
            counts.add(ScalarCounts.Count.PUT_RETRIES, move.to(), times);
        }
    }

    private static boolean failedAtPut(Conditions.Mishap mishap) {
        return List.of(PUT_FAILURE, FOUND_FULL).contains(mishap.trouble().condition());
    }

    private static boolean carries(Move move) {
        return !move.from().equals(move.to());
    }

    private static Sense hardware(AdditionalSense code) {
        return SenseKey.HARDWARE_ERROR.with(code);
    }

    private static Condition at(String name, String description) {
        return new Condition(name, description).at(PLACES);
    }

    private static Condition atDrive(String name, String description) {
        return new Condition(name, description).at(ElementType.DATA_TRANSFER);
    }

    /** The manual's "unrecoverable hardware error", under which the inventory can still be read. */
    private static Condition fatal(String name, String description, AdditionalSense code) {
        return new Condition(name, description).failsCommands(hardware(code), WORKING_OPCODES);
    }

    private static Condition breaks(String name, String description, Sense sense, Part... parts) {
        return new Condition(name, description)
                .failsCommands(sense, Arrays.stream(parts).map(Part::code).toArray(Integer[]::new));
    }

    private static Condition jams(String name, String description, AdditionalSense code, Part... parts) {
        return breaks(name, description, hardware(code), parts).failsMoves(hardware(code));
    }

    private static Condition strands(String name, String description, AdditionalSense code) {
        return new Condition(name, description)
                .failsPuts(hardware(code))
                .only(ScalarConditions::carries)
                .strands()
                .once();
    }
}
