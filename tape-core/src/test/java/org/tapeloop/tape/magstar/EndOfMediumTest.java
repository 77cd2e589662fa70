package org.tapeloop.tape.magstar;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.tapeloop.tape.drive.Rig;

/** The EOM bit of the sense data (page 139) tells where the tape stands, as byte 15 does. */
class EndOfMediumTest extends MagstarCase {
    @Test
    void requestSenseSetsEomAtTheLogicalEndAlone() {
        byte[] block = Rig.noise(Magstar.MAX_BLOCK_BYTES);
        rig.load(false).write(block);
        assertField(sense(), 0, "70 00 00 00000000 58 00000000 0000 00 08");
        String outcome = GOOD;
        while (outcome.equals(GOOD)) {
            outcome = rig.write(block).outcome();
        }
        assertThat(outcome).isEqualTo("0/00/00");
        rig.good(Rig.TEST_UNIT_READY);
        assertField(sense(), 0, "70 00 40 00000000 58 00000000 0000 00 20");
        rig.good(Rig.REWIND);
        assertField(sense(), 0, "70 00 00 00000000 58 00000000 0000 00 00");
    }
}
