package org.tapeloop.tape.magstar;

import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.tapeloop.scsi.sense.AdditionalSense;
import org.tapeloop.scsi.sense.SenseFormat;
import org.tapeloop.scsi.unit.LogicalUnit;
import org.tapeloop.tape.drive.Cleaning;
import org.tapeloop.tape.drive.DriveCore;
import org.tapeloop.tape.drive.DriveFamily;
import org.tapeloop.tape.drive.DriveModel;
import org.tapeloop.tape.drive.Firmware;
import org.tapeloop.tape.drive.Medium;

/** The drive and its cartridges (table 3). */
public final class Magstar implements DriveFamily {
    static final String VENDOR = "IBM";
    static final String REVISION = "2M3Q";
    static final int MAX_BLOCK_BYTES = 0x04_0000;
    static final SenseFormat SENSE = SenseFormat.fixed(96);
    static final Medium.Density B_FORMAT = density(0x82, "3570B");
    static final Medium.Density C_FORMAT = density(0x83, "3570C");
    private static final long GIGABYTE = 1_000_000_000;
    private static final int CLEANINGS_PER_CARTRIDGE = 50;
    static final long CLEANING_INTERVAL = 150 * GIGABYTE;
    static final String EXTENDED_LENGTH = "3570-XL";

    public static final List<DriveModel> DRIVES = List.of(new DriveModel(
            "3570",
            VENDOR,
            "03570C00",
            REVISION,
            MAX_BLOCK_BYTES,
            List.of(
                    Medium.cleaning("3570-CLEAN", "FCLN", ""),
                    new Medium("3570-B", Medium.Kind.DATA, "F", "", 5 * GIGABYTE, 1, 0x42, B_FORMAT),
                    new Medium("3570-C", Medium.Kind.DATA, "G", "", 5 * GIGABYTE, 1, 0x43, C_FORMAT),
                    new Medium(EXTENDED_LENGTH, Medium.Kind.DATA, "H", "", 7 * GIGABYTE, 1, 0x44, C_FORMAT)),
            Set.of(),
            new Magstar()));

    private Magstar() {}

    /** The manual gives the width in millimetres. */
    private static Medium.Density density(int code, String name) {
        return new Medium.Density(code, 0x0D05, 80, 128, VENDOR, name, "");
    }

    @Override
    public byte[] identifier(DriveModel model, String serialNumber) {
        return Identity.identifier(model.product(), serialNumber);
    }

    @Override
    public LogicalUnit absentUnit(DriveModel model, String name) {
        return LogicalUnit.absent(name, sense -> SENSE.encode(SenseData.pointed(sense)))
                .add(MagstarCommands.inquiry(Identity.absent()))
                .add(MagstarCommands.reportLuns());
    }

    @Override
    public Cleaning.Rules cleaning() {
        return new Cleaning.Rules(CLEANINGS_PER_CARTRIDGE, CLEANING_INTERVAL);
    }

    @Override
    public List<AdditionalSense> senseCodes() {
        return List.of(MagstarAsc.values());
    }

    @Override
    public Set<Quirk> quirks() {
        return EnumSet.of(
                Quirk.KEEPS_UNWRITTEN_DATA,
                Quirk.ONE_OBJECT_PAST_EARLY_WARNING,
                Quirk.SYNCS_PAST_EARLY_WARNING,
                Quirk.MODE_HEADER_PER_NEXUS,
                Quirk.BUFFERED_MODE_2,
                Quirk.IGNORES_DENSITY,
                Quirk.READS_VOLUME_LABEL,
                Quirk.SPACES_SEQUENTIAL_FILEMARKS);
    }

    @Override
    public Firmware newFirmware(DriveCore drive) {
        return new MagstarFirmware(drive);
    }
}
