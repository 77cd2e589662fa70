package org.tapeloop.fc.port;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.fc.script.Peer;
import org.tapeloop.fc.script.Script;
import org.tapeloop.fc.script.TargetRig;

/** ECHO and RNID at a drive's port, in the layouts of Linux's fc_els.h. {@link LinkServicesTest} has the L700's rejects. */
class DiagnosticsTest extends TargetRig {
    @Override
    protected PortIdentity identity() {
        return super.identity().answeringDiagnostics();
    }

    @Test
    void echoNeedsNoLoginAndComesBackInOneFrame() {
        host.ask("10000000", Peer.ACC);
        host.ask("10000000" + Script.data(0, 2044), Peer.ACC + Script.data(0, 2044));
        assertThat(statistics.loggedInPorts).hasValue(0);
    }

    @Test
    void echoKeepsToTheFrameSizeOfALogin() {
        host.logIn(Peer.LINUX).request("10000000" + Script.data(0, 300));
        host.expect("23 01 800000 .. 0000 7000 ....", Peer.ACC + Script.data(0, 252));
        host.expect("n 23 01 990000 .. 0001 7000 ....", Script.data(252, 48));
    }

    @ParameterizedTest
    @CsvSource({
        "78000000 df000000, 02000000 df100034 " + NAMES + " 00*16 00000009 00*32",
        "78000000 00000000, 02000000 00100000 " + NAMES,
        "78000000 08000000, 02000000 00100000 " + NAMES,
        "78000000,          01000000 00032d00"
    })
    void rnidNamesAStorageDevice(String request, String reply) {
        host.ask(request, reply);
    }

    @ParameterizedTest
    @CsvSource({
        "01000000 fa010000 01000000 00000000, 01000000 fa010000 80010000 000b0000",
        "01000000,                            01000000 00000000 80010000 00040000"
    })
    void aCommonTransportRequestGetsAReject(String request, String reject) {
        host.logIn(Peer.LINUX).send("02 20 290000 00 0000 0020 ffff", request);
        host.expect("03 20 990000 .. 0000 0020 ....", reject);
    }

    @Test
    void neitherStandsInForAdiscAfterALip() {
        host.logIn(Peer.LINUX);
        script.loopUp(0xEF);
        host.ask("10000000", Peer.ACC);
        host.ask("78000000 00000000", "02.*");
        assertThat(port.logins().find(host.id).isSuspended()).isTrue();
    }
}
