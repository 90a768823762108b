/* Decodes each delimited Record on stdin with nanopb. Prints it encoded again, in hex, or else nanopb's error. */
#include <pb_decode.h>
#include <pb_encode.h>
#include <stdio.h>

#include "record.pb.h"

static pb_byte_t input[1 << 22];

int main(void) {
  pb_istream_t all = pb_istream_from_buffer(input, fread(input, 1, sizeof input, stdin));
  while (all.bytes_left > 0) {
    pb_istream_t in;
    if (!pb_make_string_substream(&all, &in)) return 1;
    Record record = Record_init_zero;
    if (pb_decode(&in, Record_fields, &record)) {
      pb_byte_t output[Record_size];
      pb_ostream_t out = pb_ostream_from_buffer(output, sizeof output);
      if (!pb_encode(&out, Record_fields, &record)) return 2;
      for (size_t i = 0; i < out.bytes_written; i++) printf("%02x", output[i]);
      printf("\n");
    } else {
      printf("refused: %s\n", PB_GET_ERROR(&in));
    }
    if (!pb_close_string_substream(&all, &in)) return 3;
  }
  return 0;
}
