package org.tapeloop.changer;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.scsi.local.LocalInitiator;
import org.tapeloop.scsi.sam.ClearingCause;
import org.tapeloop.scsi.sam.Scope;

/** What logouts clear in each model. Table 5-26 of the L700's manual binds only the L700. */
class LogoutTest {
    /** The Scalar 1000's manual keeps a PREVENT until a reset or an ALLOW. */
    @ParameterizedTest
    @CsvSource({
        "l700, LOGOUT, true",
        "l700, PROCESS_LOGOUT, false",
        "l700, THIRD_PARTY_LOGOUT, false",
        "l700, RESET, false",
        "scalar-1000, LOGOUT, true",
        "scalar-1000, PROCESS_LOGOUT, true",
        "scalar-1000, THIRD_PARTY_LOGOUT, true",
        "scalar-1000, RESET, false"
    })
    void aPreventLastsAsTheManualSays(String model, ClearingCause cause, boolean locked) {
        TestLibrary library = new TestLibrary(model, 2);
        assertThat(library.send("1E 00 00 00 01 00")).isEqualTo("GOOD");
        assertThat(isLocked(library)).isTrue();
        cause(library, cause);
        assertThat(isLocked(library)).isEqualTo(locked);
    }

    @ParameterizedTest
    @CsvSource({"l700, 0000", "scalar-1000, 2000"})
    void aThirdPartyLogoutRestoresSharedModePagesOnlyInTheL700(String model, String handAfterwards) {
        TestLibrary library = new TestLibrary(model, 2);
        String page = library.host.send("1A 08 1D 00 FF 00").dataHex().replace(" ", "");
        String moved = "00000000 1D 12 2000" + page.substring(16);
        assertThat(library.host.send("15 10 00 00 18 00", moved).outcome()).isEqualTo("GOOD");
        cause(library, ClearingCause.THIRD_PARTY_LOGOUT);
        assertThat(library.login(1).send("1A 08 1D 00 FF 00").dataHex().replace(" ", ""))
                .startsWith(page.substring(0, 12) + handAfterwards);
    }

    @ParameterizedTest
    @CsvSource({"0, GOOD", "1, RESERVATION_CONFLICT"})
    void aThirdPartyLogoutEndsAReserveOnlyOnItsOwnControlPath(int path, String stranger) {
        TestLibrary library = new TestLibrary("3582", 2, "control-paths=2");
        assertThat(library.send("16 00 00 00 00 00")).isEqualTo("GOOD");
        LocalInitiator other = library.login(2);
        library.portsOf(library.changer).get(path).clear(ClearingCause.THIRD_PARTY_LOGOUT, Scope.EVERYTHING);
        assertThat(other.send("16 00 00 00 00 00").outcome()).isEqualTo(stranger);
    }

    private static void cause(TestLibrary library, ClearingCause cause) {
        boolean ofOneHost = cause == ClearingCause.LOGOUT || cause == ClearingCause.PROCESS_LOGOUT;
        library.port.clear(cause, new Scope(ofOneHost ? library.host.initiator() : null, null));
    }

    private static boolean isLocked(TestLibrary library) {
        return library.core.blueprint().openings().stream().anyMatch(library.core::isLocked);
    }
}
