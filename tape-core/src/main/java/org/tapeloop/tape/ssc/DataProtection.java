package org.tapeloop.tape.ssc;

import java.util.zip.CRC32C;
import org.tapeloop.scsi.field.ParameterList;
import org.tapeloop.scsi.mode.ModePage;
import org.tapeloop.tape.drive.BlockCrc;
import org.tapeloop.tape.drive.BlockProtection;
import org.tapeloop.tape.drive.Settings;

/** The control data protection page, by which each nexus turns logical block protection on for itself. */
public final class DataProtection {
    private static final int METHOD = 4;
    private static final int INFORMATION_LENGTH = 5;
    private static final int FLAGS = 6;
    private static final int LBP_W = 0x80;
    private static final int LBP_R = 0x40;
    private static final int NO_METHOD = 0;
    private static final int REED_SOLOMON = 1;
    private static final int CRC32C = 2;
    private static final String RESERVED = " 00".repeat(25);

    private DataProtection() {}

    /** Makes the page, and has the drive obey it. */
    public static ModePage pageFor(Settings settings, boolean hasCrc32c) {
        ModePage page = new ModePage("4A F0 001C 00 00 00" + RESERVED)
                .changeable("00 00 0000 FF 3F C0" + RESERVED)
                .perNexus()
                .check(sent -> check(sent, hasCrc32c));
        settings.protectBlocksWith(nexus -> {
            byte[] values = page.current(nexus);
            BlockCrc method = values[METHOD] == REED_SOLOMON ? BlockCrc.REED_SOLOMON : BlockCrc.CASTAGNOLI;
            return new BlockProtection(method, (values[FLAGS] & LBP_W) != 0, (values[FLAGS] & LBP_R) != 0);
        });
        return page;
    }

    private static void check(ParameterList page, boolean hasCrc32c) {
        int method = page.u8(METHOD);
        if (method > (hasCrc32c ? CRC32C : REED_SOLOMON)) {
            throw page.invalid(METHOD);
        }
        if (method != NO_METHOD && page.u8(INFORMATION_LENGTH) != BlockProtection.BYTES) {
            throw page.invalid(INFORMATION_LENGTH, 5);
        }
        if (method == NO_METHOD && page.u8(FLAGS) != 0) {
            throw page.invalid(FLAGS, 7);
        }
    }
}
