package org.tapeloop.scsi.sense;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.tapeloop.scsi.field.Bytes;

class SenseParserTest {
    private static Sense parse(String hex) {
        return SenseParser.parse(Bytes.hex(hex)).orElseThrow();
    }

    @Test
    void bothFormatsGiveTheSameCondition() {
        Sense longBlock = Sense.NONE.with(Sense.Flag.ILI).with(Sense.Flag.EOM).withInformation(-2);
        assertThat(parse("F0 00 60 FFFFFFFE 0A 00000000 00 00 00 000000")).isEqualTo(longBlock);
        assertThat(parse("72 00 00 00 000000 10 00 0A 80 00 FFFFFFFFFFFFFFFE 04 02 00 60"))
                .isEqualTo(longBlock);

        Sense field = Sense.illegalRequest(Asc.INVALID_FIELD_IN_CDB)
                .at(FieldPointer.cdb(2, 5))
                .with(Sense.Flag.DEFERRED);
        assertThat(parse("71 00 05 00000000 0A 00000000 24 00 00 CD0002")).isEqualTo(field);
        assertThat(parse("73 05 24 00 000000 08 02 06 0000 CD 0002 00")).isEqualTo(field);
    }

    @Test
    void aProgressIndicationIsNoFieldPointer() {
        assertThat(parse("70 00 02 00000000 0A 00000000 04 01 00 804000"))
                .isEqualTo(SenseKey.NOT_READY.with(Asc.BECOMING_READY));
    }

    @Test
    void keepsACodeThatHasNoName() {
        assertThat(parse("70 00 04 00000000 06 00000000 F0 81").code()).isEqualTo("4/F0/81");
    }

    @Test
    void readsNothingBeyondTheBytesOrTheirStatedLength() {
        assertThat(parse("70 00 06").code()).isEqualTo("6/00/00");
        assertThat(parse("70 00 06 00000000 04 00000000 29 00").code()).isEqualTo("6/00/00");
        assertThat(parse("72 03 11 00 000000 0C 00 0A 80 00 0000").information())
                .isEmpty();
    }

    @Test
    void takesAnyBytesAndKnowsOnlyFourResponseCodes() {
        assertThat(SenseParser.parse(new byte[0])).isEmpty();
        Random random = new Random(1);
        for (int first = 0; first < 256; first++) {
            byte[] noise = new byte[300];
            random.nextBytes(noise);
            noise[0] = (byte) first;
            for (int length = 1; length <= noise.length; length++) {
                assertThat(SenseParser.parse(Arrays.copyOf(noise, length)).isPresent())
                        .isEqualTo((first & 0x7C) == 0x70);
            }
        }
    }
}
