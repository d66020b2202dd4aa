module lib

go 1.12
