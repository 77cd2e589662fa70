package org.tapeloop.fc.fcp.target;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tapeloop.fc.script.Peer;
import org.tapeloop.fc.script.TargetRig;
import org.tapeloop.scsi.sam.Initiator;

/** {@code host} is kept from LUN 0, which {@code other} uses. */
class MaskingTest extends TargetRig {
    @BeforeEach
    void logIn() {
        device.mask((initiator, name) ->
                (((Initiator.Fcp) initiator).portName() & 0xFF) == other.id || name.equals(secondUnit.unit.toString()));
        other.logIn(Peer.LINUX);
        host.portLogin(256);
        host.processLogin(Peer.LINUX);
    }

    private static String testSecondUnit(Peer peer) {
        peer.commandUnit("7200", "0001 00*30");
        return peer.outcome();
    }

    @Test
    void aMaskedUnitIsAbsent() {
        assertThat(host.run("00")).isEqualTo("5/25/00");
        assertThat(testSecondUnit(host)).startsWith("6/29");
    }

    @Test
    void itsResponseIsThatOfALunWithNoUnit() {
        for (String lun : List.of("0000", "0002")) {
            host.commandUnit("7200", lun + " 00*10 a5 00*19");
            host.expect("07 08 990000 .. 0000 7200 ....", ".*");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"02", "04", "10"})
    void taskManagementOfAMaskedUnitFails(String function) {
        host.manage(0, function, "05");
        assertThat(other.run("00")).isEqualTo("00");
    }

    @Test
    void aTargetResetSparesIt() {
        assertThat(testSecondUnit(other)).startsWith("6/29");
        assertThat(other.run("16")).isEqualTo("00");
        host.manage(0, "20", "00");

        assertThat(other.run("00")).isEqualTo("00");
        assertThat(testSecondUnit(other)).startsWith("6/29");
    }
}
