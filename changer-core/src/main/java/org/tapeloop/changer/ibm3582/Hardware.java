package org.tapeloop.changer.ibm3582;

import static org.tapeloop.changer.element.ElementType.DATA_TRANSFER;
import static org.tapeloop.changer.element.ElementType.IMPORT_EXPORT;
import static org.tapeloop.changer.element.ElementType.STORAGE;
import static org.tapeloop.scsi.sense.SenseKey.HARDWARE_ERROR;
import static org.tapeloop.scsi.sense.SenseKey.ILLEGAL_REQUEST;
import static org.tapeloop.scsi.sense.SenseKey.NOT_READY;

import java.util.List;
import org.tapeloop.changer.TapeLibrary;
import org.tapeloop.changer.element.Element;
import org.tapeloop.changer.operator.Condition;
import org.tapeloop.scsi.sense.AdditionalSense;
import org.tapeloop.scsi.sense.Asc;
import org.tapeloop.scsi.sense.Sense;

/** The conditions that the operator can cause: one for each code of table 95 that needs something to be broken. */
final class Hardware {
    private static final int INITIALIZE = 0x07;
    private static final int MODE_SELECT = 0x15;
    private static final int SEND_DIAGNOSTIC = 0x1D;
    private static final int POSITION = 0x2B;
    private static final int WRITE_BUFFER = 0x3B;
    private static final int INITIALIZE_RANGE = 0xE7;

    static final Condition PICK_RETRY = anywhere("pick-retry", "Each pick from the element takes a second try")
            .failsPicks(Sense.NONE)
            .alerts(Alert.PICK_RETRY);
    static final Condition PUT_RETRY = anywhere("put-retry", "Each put into the element takes a second try")
            .failsPuts(Sense.NONE)
            .alerts(Alert.PLACE_RETRY);
    static final Condition MOVE_RETRY = new Condition("move-retry", "The picker finds each position at the second try")
            .failsMoves(Sense.NONE)
            .alerts(Alert.PREDICTIVE_FAILURE);
    static final Condition GRIPPER_FULL = stop(
            "cartridge-in-gripper",
            "The gripper's sensor sees a cartridge",
            HARDWARE_ERROR.with(VendorAsc.CARTRIDGE_IN_GRIPPER),
            Alert.HARDWARE_D);
    static final Condition IO_UNLOCK_FAILURE = moves(
            io("io-unlock-failure", "The I/O station does not unlock"),
            HARDWARE_ERROR.with(VendorAsc.CANNOT_UNLOCK_IO),
            Alert.MAILSLOT);
    static final Condition CELL_QUESTIONABLE = moves(
                    slot("cell-questionable", "The library is unsure of a slot until it takes inventory"),
                    ILLEGAL_REQUEST.with(VendorAsc.STATUS_QUESTIONABLE),
                    Alert.INVENTORY)
            .marks(VendorAsc.STATUS_QUESTIONABLE);
    static final Condition DRIVE_MISSING = moves(
                    drive("drive-missing", "The drive does not answer the library"),
                    ILLEGAL_REQUEST.with(VendorAsc.DRIVE_NOT_INSTALLED),
                    Alert.HARDWARE_A)
            .marks(VendorAsc.DRIVE_NOT_INSTALLED)
            .blocks();
    static final Condition DRIVE_NOT_READY = moves(
                    drive("drive-not-ready", "The drive tells the library that its self-test failed"),
                    HARDWARE_ERROR.with(VendorAsc.DEVICE_NOT_AVAILABLE),
                    Alert.HARDWARE_A)
            .marks(VendorAsc.SELF_TEST_FAILURE)
            .blocks();

    private static final Condition DIRTY_DRIVE =
            drive("dirty-drive", "The drive asks to be cleaned").once();

    private static final List<Condition> OF_THE_LIBRARY = List.of(
            stop(
                    "not-ready",
                    "The library is not ready, for no known reason",
                    NOT_READY.with(Asc.NOT_READY_CAUSE_NOT_REPORTABLE),
                    Alert.HARDWARE_C),
            stop(
                    "intervention-required",
                    "The library waits for a person",
                    NOT_READY.with(Asc.MANUAL_INTERVENTION_REQUIRED),
                    Alert.HARDWARE_B),
            GRIPPER_FULL,
            stop(
                    "component-failure",
                    "A component has failed",
                    HARDWARE_ERROR.with(VendorAsc.COMPONENT_FAILURE),
                    Alert.HARDWARE_D),
            stop(
                    "power-failure",
                    "The picker has lost power",
                    HARDWARE_ERROR.with(VendorAsc.POWER_LOST),
                    Alert.POWER_SUPPLY),
            stop("internal-failure", "The controller has failed", Sense.INTERNAL_FAILURE, Alert.HARDWARE_C),
            stop(
                    "firmware-error",
                    "The firmware has stopped",
                    HARDWARE_ERROR.with(VendorAsc.FIRMWARE_ERROR),
                    Alert.HARDWARE_C),
            stop(
                    "lun-misconfigured",
                    "The library and its drive disagree on the LUN",
                    ILLEGAL_REQUEST.with(VendorAsc.INCORRECT_LUN_CONFIGURATION),
                    Alert.HARDWARE_A),
            moves(
                    new Condition("logic-failure", "The firmware refuses moves after a check of its own"),
                    ILLEGAL_REQUEST.with(Asc.INTERNAL_TARGET_FAILURE),
                    Alert.HARDWARE_C),
            moves(
                    new Condition("picker-unavailable", "The picker is kept from hosts"),
                    ILLEGAL_REQUEST.with(VendorAsc.DEVICE_NOT_AVAILABLE),
                    Alert.HARDWARE_B),
            commands(
                    "scanner-failure",
                    "Taking inventory fails",
                    HARDWARE_ERROR.with(VendorAsc.STATUS_QUESTIONABLE),
                    Alert.SCAN_RETRY,
                    INITIALIZE,
                    INITIALIZE_RANGE),
            commands(
                    "eeprom-erase-failure",
                    "Saved pages and microcode cannot be erased",
                    HARDWARE_ERROR.with(VendorAsc.EEPROM_NOT_ERASED),
                    Alert.HARDWARE_D,
                    MODE_SELECT,
                    WRITE_BUFFER),
            commands(
                    "eeprom-write-failure",
                    "Saved pages and microcode cannot be written",
                    HARDWARE_ERROR.with(VendorAsc.EEPROM_NOT_PROGRAMMED),
                    Alert.HARDWARE_D,
                    MODE_SELECT,
                    WRITE_BUFFER),
            new Condition("bad-checksum", "The next piece of microcode fails its checksum")
                    .failsCommands(Sense.illegalRequest(VendorAsc.CHECKSUM_FAILURE), WRITE_BUFFER)
                    .once(),
            reset("error-reset", "The library resets itself after a permanent error", VendorAsc.RESET_FOR_ERROR),
            reset("degraded-reset", "The library resets itself into degraded mode", VendorAsc.RESET_INTO_DEGRADED_MODE),
            new Condition("maintenance-due", "The library asks for preventive maintenance")
                    .alerts(Alert.MAINTENANCE)
                    .once());

    private static final List<Condition> OF_THE_PICKER = List.of(
            motion("positioning-error", "The picker misses its position", Asc.MECHANICAL_POSITIONING_ERROR),
            motion("picker-error", "The picker has a fault", VendorAsc.PICKER_ERROR),
            motion("picker-jam", "The picker cannot move at all", VendorAsc.COULD_NOT_MOVE),
            motion("z-axis-jam", "The picker cannot extend", VendorAsc.Z_AXIS_STUCK),
            motion("z-axis-lost", "The extend axis does not find home", VendorAsc.Z_AXIS_NOT_HOMED),
            motion("x-axis-jam", "The picker cannot move sideways", VendorAsc.X_AXIS_STUCK),
            motion("x-axis-lost", "The horizontal axis does not find home", VendorAsc.X_AXIS_NOT_HOMED),
            moves(
                    new Condition("cartridge-lost", "The picker loses its grip; the cartridge stays at the source"),
                    HARDWARE_ERROR.with(VendorAsc.CARTRIDGE_LOST),
                    Alert.HARDWARE_B),
            MOVE_RETRY);

    private static final List<Condition> OF_AN_ELEMENT = List.of(
            PICK_RETRY,
            PUT_RETRY,
            picks(
                    anywhere("pick-failure", "No cartridge can be picked from the element"),
                    HARDWARE_ERROR.with(VendorAsc.COULD_NOT_PICK),
                    Alert.PICK_RETRY),
            puts(
                    anywhere("put-failure", "No cartridge can be put into the element"),
                    HARDWARE_ERROR.with(VendorAsc.COULD_NOT_PLACE),
                    Alert.PLACE_RETRY),
            picks(
                    anywhere("found-empty", "The picker finds the element empty, against the inventory"),
                    HARDWARE_ERROR.with(Asc.MEDIUM_SOURCE_ELEMENT_EMPTY),
                    Alert.INVENTORY),
            puts(
                    anywhere("found-full", "The picker finds the element full, against the inventory"),
                    HARDWARE_ERROR.with(Asc.MEDIUM_DESTINATION_ELEMENT_FULL),
                    Alert.INVENTORY),
            CELL_QUESTIONABLE,
            moves(
                    io("io-lock-failure", "The I/O station does not lock"),
                    HARDWARE_ERROR.with(VendorAsc.CANNOT_LOCK_IO),
                    Alert.MAILSLOT),
            IO_UNLOCK_FAILURE,
            picks(
                    io("io-misloaded", "The cartridge in the I/O slot is not properly in"),
                    ILLEGAL_REQUEST.with(VendorAsc.IO_CARTRIDGE_REJECTED),
                    Alert.MAILSLOT),
            puts(
                    drive("load-failure", "The drive takes no cartridge"),
                    HARDWARE_ERROR.with(Asc.MEDIA_LOAD_OR_EJECT_FAILED),
                    Alert.LOAD_RETRY),
            picks(
                    drive("unload-failure", "The drive does not hand over its cartridge"),
                    ILLEGAL_REQUEST.with(VendorAsc.DRIVE_DID_NOT_UNLOAD),
                    Alert.PICK_RETRY),
            picks(
                    drive("stuck-cartridge", "The cartridge is stuck in the drive"),
                    ILLEGAL_REQUEST.with(VendorAsc.CARTRIDGE_STUCK),
                    Alert.PICK_RETRY),
            DRIVE_MISSING,
            DRIVE_NOT_READY,
            DIRTY_DRIVE);

    private Hardware() {}

    /** Comes before the other listeners, so that a reset does not clear what they note of its cause. */
    static void install(TapeLibrary library) {
        List.of(OF_THE_LIBRARY, OF_THE_PICKER, OF_AN_ELEMENT).forEach(library.conditions()::declare);
        library.conditions().onArising(trouble -> {
            Condition condition = trouble.condition();
            if (condition.equals(DIRTY_DRIVE)) {
                library.makeDirty(trouble.place());
            } else if (condition.equals(PICK_RETRY) || condition.equals(PUT_RETRY)) {
                library.inventory().usage().add(countOf(condition, trouble.place()), 1);
            } else if (condition.sense(Condition.Effect.ATTENTION).isPresent()) {
                library.changers().forEach(changer -> changer.unit().restart());
            }
        });
    }

    static boolean answers(TapeLibrary library, Element drive) {
        return !library.conditions().holds(DRIVE_MISSING, drive);
    }

    /** The name of the lifetime count of a retry at one element. */
    static String countOf(Condition retry, Element element) {
        return retry.name() + "." + element.id();
    }

    private static Condition anywhere(String name, String description) {
        return new Condition(name, description).at(STORAGE, IMPORT_EXPORT, DATA_TRANSFER);
    }

    private static Condition slot(String name, String description) {
        return new Condition(name, description).at(STORAGE, IMPORT_EXPORT);
    }

    private static Condition io(String name, String description) {
        return new Condition(name, description).at(IMPORT_EXPORT);
    }

    private static Condition drive(String name, String description) {
        return new Condition(name, description).at(DATA_TRANSFER);
    }

    private static Condition stop(String name, String description, Sense sense, int flag) {
        return new Condition(name, description).stops(Alert.sense(sense, flag)).alerts(flag);
    }

    private static Condition commands(String name, String description, Sense sense, int flag, Integer... opcodes) {
        return new Condition(name, description)
                .failsCommands(Alert.sense(sense, flag), opcodes)
                .alerts(flag);
    }

    private static Condition motion(String name, String description, AdditionalSense code) {
        Sense sense = HARDWARE_ERROR.with(code);
        return moves(
                commands(
                        name,
                        description,
                        sense,
                        Alert.HARDWARE_B,
                        POSITION,
                        INITIALIZE,
                        INITIALIZE_RANGE,
                        SEND_DIAGNOSTIC),
                sense,
                Alert.HARDWARE_B);
    }

    private static Condition reset(String name, String description, VendorAsc code) {
        return new Condition(name, description)
                .raises(Sense.unitAttention(code))
                .alerts(Alert.HARDWARE_C)
                .once();
    }

    private static Condition moves(Condition where, Sense sense, int flag) {
        return picks(puts(where, sense, flag), sense, flag);
    }

    private static Condition picks(Condition where, Sense sense, int flag) {
        return where.failsPicks(Alert.sense(sense, flag)).alerts(flag);
    }

    private static Condition puts(Condition where, Sense sense, int flag) {
        return where.failsPuts(Alert.sense(sense, flag)).alerts(flag);
    }
}
