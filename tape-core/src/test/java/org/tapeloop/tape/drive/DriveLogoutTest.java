package org.tapeloop.tape.drive;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.scsi.field.Bytes;
import org.tapeloop.scsi.sam.ClearingCause;
import org.tapeloop.scsi.sam.Scope;

/** What logouts clear in each family of drives. */
class DriveLogoutTest {
    /** LTO drives follow SPC-3. The 3570's manual and SCSI-2 end a PREVENT only with an ALLOW or a reset. */
    @ParameterizedTest
    @CsvSource({
        "lto4, LOGOUT, false",
        "lto4, PROCESS_LOGOUT, false",
        "lto4, THIRD_PARTY_LOGOUT, false",
        "3570, LOGOUT, true",
        "3570, PROCESS_LOGOUT, true",
        "3570, THIRD_PARTY_LOGOUT, true",
        "3570, RESET, false",
        "dlt7000, PROCESS_LOGOUT, true",
        "dlt7000, RESET, false"
    })
    void aPreventLastsAsTheDrivesStandardSays(String model, ClearingCause cause, boolean prevented) {
        try (Rig rig = Rig.loaded(model)) {
            rig.good("1E 00 00 00 01 00");
            boolean ofOneHost = cause == ClearingCause.LOGOUT || cause == ClearingCause.PROCESS_LOGOUT;
            rig.port.clear(cause, new Scope(ofOneHost ? rig.host.initiator() : null, null));
            assertThat(rig.drive.isRemovalPrevented()).isEqualTo(prevented);
        }
    }

    @Test
    void aThirdPartyLogoutLeavesTheBlockLengthThatAllHostsShare() {
        try (Rig rig = Rig.loaded()) {
            assertThat(rig.host
                            .send("15 10 00 00 0C 00", "00 00 10 08 00 000000 00 000200")
                            .outcome())
                    .isEqualTo("GOOD");
            rig.port.clear(ClearingCause.THIRD_PARTY_LOGOUT, Scope.EVERYTHING);
            assertThat(rig.send("1A 00 10 00 0C 00").data()).endsWith(Bytes.hex("000200"));
        }
    }
}
