package org.tapeloop.scsi.sam;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OpcodeTest {
    @ParameterizedTest
    @CsvSource({
        "0x00, TEST UNIT READY, TEST UNIT READY",
        "0x01, REWIND, REZERO UNIT",
        "0x0A, WRITE(6), WRITE(6)",
        "0x2B, LOCATE(10), POSITION TO ELEMENT",
        "0xE7, INITIALIZE ELEMENT STATUS WITH RANGE, INITIALIZE ELEMENT STATUS WITH RANGE",
        "0xC2, C2h, C2h"
    })
    void namesACodeAsItsDeviceTypeDoes(int code, String atDrive, String atChanger) {
        assertThat(Opcode.titleOf(code, false)).isEqualTo(atDrive);
        assertThat(Opcode.titleOf(code, true)).isEqualTo(atChanger);
    }
}
