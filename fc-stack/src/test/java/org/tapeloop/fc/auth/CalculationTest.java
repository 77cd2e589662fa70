package org.tapeloop.fc.auth;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.buffer.Unpooled;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.fc.frame.MalformedFrameException;

/** The arithmetic against {@link Vectors}, and what it is given. */
class CalculationTest {
    /** With the exponent 9Ch the key begins with a zero byte, which counts. */
    @ParameterizedTest
    @CsvSource(textBlock = """
            MD5,     NULL,    0x22, 6904cdc640b23425eaa179fefa520bd6
            SHA_1,   NULL,    0x22, cb21645c8754673659906abaf50a322cd9d15a05
            MD5,     DH_1024, 0x22, 10601afd7845ecf745f736ff17119d52
            MD5,     DH_1024, 0x9c, 4a2b149f7e9cefa0494c9d1d79abe709
            SHA_1,   DH_1536, 0x22, ec0f9425f3bfd0b1a28e88be006685b34cc0094d
            SHA_256, DH_2048, 0x22, 30b324da0823d93e9278838c618940ce3e62732382cd495e91650ae788c060ab
            SHA_384, DH_1024, 0x22, 3b374b86d0e7920e45de6b453a42099b417ecf7a8ca8215dc0877df7d921fc59a79d2d814d0e2955a2780ce01f336563
            SHA_512, DH_2048, 0x22, 0c02a43d5f0c49ec5f371689b0a536afefa173cb37bb953314771a302b44a99122b79280a15ad9893e55fdc6ed40113017cf30da0abfaaf3cd2eed89a4f9453b
            """)
    void bothEndsArriveAtTheResponse(ChapHash hash, DhGroup group, int exponent, String response) {
        // Only the low byte of the identifier counts.
        Calculation target = new Calculation(hash, group, 0xABCDEF01, Vectors.dice(0x11, exponent));
        Calculation host = new Calculation(hash, group, 1, Vectors.dice(0x33, 0x44));

        assertThat(List.of(
                        host.response(
                                Vectors.HOST,
                                target.challenge,
                                host.agree(target.dhValue).orElseThrow()),
                        target.response(
                                Vectors.HOST,
                                target.challenge,
                                target.agree(host.dhValue).orElseThrow())))
                .extracting(HexFormat.of()::formatHex)
                .containsOnly(response);
    }

    @Test
    void aSecretIsTextOrHexadecimalAndNeverShown() {
        assertThat(Secret.parse("0X 74686520686f7374277320736563726574\r\n".replace(" ", "")))
                .isEqualTo(Vectors.HOST)
                .isNotEqualTo(Vectors.LIBRARY);
        assertThat(new Secrets(Vectors.HOST, Vectors.LIBRARY)).hasToString("Secrets[host=(secret), library=(secret)]");
        for (String bad : List.of("hunter2", "0xhunter2hunter2hunter2hunter2", "hunter2".repeat(19))) {
            assertThatThrownBy(() -> Secret.parse(bad))
                    .isInstanceOf(IllegalArgumentException.class)
                    .hasMessageNotContaining("hunter")
                    .hasNoCause();
        }
        assertThatThrownBy(() -> new Secrets(Vectors.HOST, Vectors.HOST)).hasMessageContaining("must differ");
    }

    @Test
    void aMessageIsReadOrFoundMalformedWhateverItsLengthsSay() {
        Random random = new Random(1);
        byte[] sound = HexFormat.of()
                .parseHex(
                        "90000b01 00000028 00000001 00010008 2000000000000001 00000001 00000014 00000001 00010001 00000005 00020001 00000000"
                                .replace(" ", ""));
        int malformed = 0;
        for (int round = 0; round < 20_000; round++) {
            byte[] bytes = Arrays.copyOf(sound, random.nextInt(4) == 0 ? random.nextInt(3, 60) : sound.length);
            bytes[2] = (byte) random.nextInt(0x0A, 0x13);
            bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
            try {
                AuthMessage.read(Unpooled.wrappedBuffer(bytes));
            } catch (MalformedFrameException e) {
                malformed++;
            }
        }
        assertThat(malformed).isBetween(1, 19_999);
    }
}
