package org.tapeloop.tape.magstar;

import java.util.Arrays;
import java.util.Optional;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.field.FieldMask;
import org.tapeloop.scsi.field.ParameterList;
import org.tapeloop.scsi.sam.Cdb;
import org.tapeloop.scsi.sense.CheckCondition;
import org.tapeloop.tape.drive.DriveCore;
import org.tapeloop.tape.drive.LoadedTape;

/** A diagnostic of table 46, and what its command and its parameter list must be. */
enum Routine {
    CHANGE_SCSI_ID(0x0001, "8F", Permission.DEVICE, Need.FORBIDDEN),
    POST_A(0x0100, "", Permission.NONE, Need.OPTIONAL),
    POST_B(0x0101, "", Permission.NONE, Need.REQUIRED),
    LIBRARY(0x0102, "", Permission.NONE, Need.FORBIDDEN),
    FORCE_DUMP(0x0160, "", Permission.NONE, Need.OPTIONAL),
    WRITE_DUMP(0x0161, "", Permission.UNIT, Need.REQUIRED),
    CREATE_FMR_CARTRIDGE(0x0170, "", Permission.UNIT, Need.REQUIRED),
    SET_TRAP(0x0190, "FFFF", Permission.NONE, Need.OPTIONAL),
    REMOVE_TRAP(0x0191, "FFFF", Permission.NONE, Need.OPTIONAL),
    SET_PARAMETERS(0x2000, "FFFF FFFF 01 00 00 00 00 00 00 00", Permission.DEVICE, Need.OPTIONAL),
    RESET_VSARS(0x2001, "", Permission.DEVICE, Need.REQUIRED),
    RESET_DRIVE(0x2002, "", Permission.DEVICE, Need.REQUIRED);

    static final int ID = 4;
    static final int PARAMETERS = 8;
    static final int FLAGS = 6;

    /** DevOfL or UnitOfL. */
    private enum Permission {
        NONE,
        DEVICE,
        UNIT
    }

    private enum Need {
        FORBIDDEN,
        OPTIONAL,
        REQUIRED
    }

    private final int id;
    private final String parameters;
    private final Permission permission;
    private final Need cartridge;

    Routine(int id, String parameters, Permission permission, Need cartridge) {
        this.id = id;
        this.parameters = parameters;
        this.permission = permission;
        this.cartridge = cartridge;
    }

    static Routine of(ParameterList page) {
        if (page.length() < PARAMETERS) {
            throw page.invalid(2);
        }
        return Arrays.stream(values())
                .filter(routine -> routine.id == page.u16(ID))
                .findFirst()
                .orElseThrow(() -> page.invalid(ID));
    }

    boolean forbidsCartridge() {
        return cartridge == Need.FORBIDDEN;
    }

    /** Page 80h with these results. */
    byte[] results(byte[] results) {
        return Bytes.page(Diagnostics.GENERAL_PAGE, 0, Bytes.concat(Bytes.number(id, 2), new byte[2], results));
    }

    /** {@code meant} is what the drive had when the command began. */
    void check(Cdb cdb, ParameterList page, DriveCore drive, Optional<LoadedTape> meant) {
        FieldMask mask = new FieldMask("FF 00 FFFF FFFF 01 00 " + parameters);
        if (page.length() != mask.length()) {
            throw page.invalid(2);
        }
        page.requireWithin(mask);
        int offLineBit = permission == Permission.DEVICE ? 1 : 0;
        if (permission != Permission.NONE && !cdb.bit(1, offLineBit)) {
            throw CheckCondition.invalidCdbField(1, offLineBit);
        }
        boolean cartridgeRequired = page.bit(FLAGS, 0);
        if (cartridge == (cartridgeRequired ? Need.FORBIDDEN : Need.REQUIRED)) {
            throw page.invalid(FLAGS, 0);
        }
        if (cartridgeRequired) {
            drive.requireReady();
            drive.requireNoOtherTape(meant);
        }
    }
}
