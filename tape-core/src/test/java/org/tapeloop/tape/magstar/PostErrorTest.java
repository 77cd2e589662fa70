package org.tapeloop.tape.magstar;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.scsi.local.LocalTask;
import org.tapeloop.tape.drive.Rig;

/** PER reports "all recovered data" (page 100), unless the description of READ (page 122) names another code. */
class PostErrorTest extends MagstarCase {
    @ParameterizedTest
    @CsvSource({
        "2C, 0, 08 00 000005 00, ab, F0 00 21 00000003 0A 00000000 1800",
        "2C, 0, 08 00 000001 00, a, F0 00 21 FFFFFFFF 58 00000000 1800",
        "2C, 0, 08 01 000003 00, ab, F0 00 21 00000002 58 00000000 1800",
        "2C, 2, 0F 04 000005 00, c, F0 00 21 00000004 0A 00000000 1800",
        "2C, 0, 08 02 000001 00, a, F0 00 20 FFFFFFFF 58 00000000 0000",
        "2C, 2, 08 01 000003 00, de, F0 00 80 00000002 58 00000000 0001",
        "28, 0, 08 00 000005 00, ab, F0 00 20 00000003 0A 00000000 0000"
    })
    void anIncorrectLengthDoesNotHideARecoveredError(String flags, int block, String cdb, String data, String sense) {
        rig.load(false).record("ab", "c", "de", "|").good("2B 00 00 %08X 00 00 00".formatted(block));
        assertThat(rig.select("01 0A %s FF 00000000 FF 000000".formatted(flags)))
                .isEqualTo(GOOD);
        rig.setBlockLength(2);
        cause("corrected-errors");
        LocalTask read = rig.send(cdb);
        assertThat(Rig.text(read)).isEqualTo(data);
        assertField(read.sense(), 0, sense);
    }
}
